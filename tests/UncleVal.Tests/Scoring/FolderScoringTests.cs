using System.Runtime.InteropServices;
using Microsoft.ML;
using ParquetSharp;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class FolderScoringTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly MLContext ml = new();
    private readonly FormulaModel model = new();

    private string Input => folder["in"];

    private string Output => folder["out"];

    public void Dispose() => folder.Dispose();

    [Test]
    public void Dp1KeepsAllItsLeavesAndStaysACollection()
    {
        string input = Needs.Data("dp1/object_collection");
        ScoringSummary summary = new FormulaModel(feature: LightCurveColumns.Seeing).Score(input, Output);

        string[] partitions = Partitions(input + "/object_lc");
        foreach (string partition in partitions)
        {
            Dictionary<string, string> before = Leaves(partition);
            Dictionary<string, string> after = Leaves(Output + partition[input.Length..]);
            Assert.That(before, Has.Count.EqualTo(1335));
            Assert.That(
                after.Where(leaf => !leaf.Key.Contains("_corrected", StringComparison.Ordinal)).SequenceEqual(before)
            );
        }
        using var schema = new ParquetSharp.Arrow.FileReader(Output + "/object_lc/dataset/_common_metadata");
        CatalogSummary copy = ml.Data.InspectCatalog(Output);
        Assert.Multiple(() =>
        {
            Assert.That(
                Count(
                    "select sum(list_count(objectForcedSource.psfFluxErr_corrected)) from "
                        + $"{Glob(Output + "/object_lc")}"
                ),
                Is.EqualTo(2781)
            );
            Assert.That((summary.Measurements, summary.Corrected, summary.FilesScored), Is.EqualTo((2781, 2781, 60)));
            Assert.That(summary.Filled, Is.InRange(1000, 2780), "The visit table covers part of the measurements.");
            Assert.That((copy.Objects, copy.Measurements), Is.EqualTo((80, 2781)));
            Assert.That(ml.Data.LoadLightCurves(Output).Schema.GetColumnOrNull(LightCurveColumns.Seeing), Is.Not.Null);
            Assert.That(
                ml.Data.LoadLightCurves(Output + "/object_lc_5arcs").Schema.GetColumnOrNull("psfFluxErr_corrected"),
                Is.Not.Null
            );
            Assert.That(
                ((Apache.Arrow.Types.StructType)schema.Schema["objectForcedSource"].DataType).Fields,
                Has.Count.EqualTo(35)
            );
            Assert.That(
                Directory.GetFiles(Output + "/object_lc/dataset").Select(Path.GetFileName),
                Is.EquivalentTo(["_common_metadata", "_metadata"])
            );
            Assert.That(
                File.ReadAllText(Output + "/object_lc/hats.properties"),
                Is.EqualTo(File.ReadAllText(input + "/object_lc/properties"))
            );
        });
    }

    [Test]
    public void AnAbsentMarginIsDroppedAndTheModelPicksTheImage()
    {
        ScoringSummary summary = new FormulaModel(image: ImageKind.Difference).Score(
            Needs.Data("dp1/dia_object_collection"),
            Output
        );
        Assert.That(summary.Measurements, Is.EqualTo(9955));
        Assert.That(summary.Columns[0], Does.EndWith(".psfDiffFluxErr_corrected"));
        Assert.That(
            File.ReadAllText(Output + "/collection.properties"),
            Does.Not.Contain("margin").And.Contain("hats_primary_table_url=dia_object_lc\n")
        );
    }

    [Test]
    public void ARegionGivesAValidCatalogOfThePartitionsThatItTouches()
    {
        var reading = new CatalogOptions { Region = SkyRegion.Cone(53.076, -28.110, 3600) };
        model.Score(Needs.Data("dp1/object_collection/object_lc"), Output, new ScoringOptions { Catalog = reading });

        long rows = Count($"select count(*) from {Glob(Output)}");
        Assert.That(
            Count($"select count(*) from {Glob(Output)} where list_count(objectForcedSource.psfFluxErr_corrected) > 0"),
            Is.EqualTo(30)
        );
        Assert.That(ml.Data.InspectCatalog(Output).Objects, Is.EqualTo(rows).And.LessThan(80));
        Assert.That(File.ReadAllLines(Output + "/properties"), Does.Contain($"hats_nrows={rows}"));
    }

    [TestCase(
        "objectId gone",
        "objectId gone objectForcedSource.psfFluxErr_corrected objectForcedSource.psfFluxErr_corrected_flag"
    )]
    [TestCase("objectId objectForcedSource", "objectId objectForcedSource")]
    public void DefaultColumnsIncludeTheNewOnesAndAnEmptyPartitionGetsThemToo(string before, string after)
    {
        string[] partitions = Simulate();
        File.AppendAllText(Input + "/object_lc/hats.properties", $"hats_cols_default={before}\n");
        File.Copy(Input + "/object_lc/dataset/_common_metadata", partitions[0], overwrite: true);
        model.Score(Input, Output);

        Assert.That(File.ReadAllLines(Output + "/object_lc/properties"), Does.Contain("hats_cols_default=" + after));
        Assert.That(
            Count($"select sum(len(objectForcedSource.psfFluxErr_corrected)) from {Glob(Output + "/object_lc")}"),
            Is.EqualTo(30 * 12)
        );
    }

    [Test]
    public void AFolderOfTablesKeepsItsLayout()
    {
        foreach (string file in (string[])["band=g/a.csv", "band=r/a.tsv", "band=r/a.csv"])
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder["in/" + file])!);
            File.WriteAllText(
                folder["in/" + file],
                "id,flux,flux_err\n1,5,1\n".Replace(',', file.EndsWith("tsv", StringComparison.Ordinal) ? '\t' : ',')
            );
        }
        model.Score(Input, Output);

        Assert.That(
            Snapshots.Of(Output).Keys,
            Is.EquivalentTo(new[] { "band=g/a.csv", "band=r/a.csv", "band=r/a.tsv.csv", "_uncleval_scoring.json" })
        );
        Assert.That(
            Query($"select flux_err_corrected from {Quote(Output + "/*/*.csv")} order by band"),
            Is.EqualTo(new object[][] { [2], [3], [3] })
        );
        Assert.That(
            () => model.Score(Input, Input + "/scored"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("part of the input")
        );
    }

    [Test]
    public void AFlatDownloadTakesItsObjectsAndVisitsAlong()
    {
        Simulate(SurveyLayout.Flat);
        new FormulaModel(feature: LightCurveColumns.Seeing).Score(Input, Output);
        Assert.That(
            Count(
                $"""
                select count(*) from {Quote(Output + "/forced_source.parquet")} m
                join {Quote(Output + "/ccd_visit.parquet")} on visit = visitId and detector = detectorId
                join {Quote(Output + "/object.parquet")} using (objectId)
                where abs(psfFluxErr_corrected / psfFluxErr / seeing - instr('ugrizy', m.band)) < 1e-5
                """
            ),
            Is.EqualTo(40 * 12)
        );
    }

    [Test]
    public void ResumingRedoesOnlyWhatIsUnfinishedAndGivesTheSameBytes()
    {
        Simulate();
        model.Score(Input, folder["unbroken"], new ScoringOptions { Threads = 3 });
        Interrupt();
        Assert.That(File.Exists(Output + "/collection.properties"), Is.False);
        Assert.That(
            () => model.Score(Input, Output),
            Throws.TypeOf<UncleValException>().With.Message.Contains("ScoringOptions.Resume")
        );

        // One of the two finished files is then cut short, as by a power failure.
        File.WriteAllBytes(Partitions(Output)[0], [0, 0]);
        ScoringSummary summary = model.Score(Input, Output, new ScoringOptions { Resume = true });
        Assert.That((summary.FilesResumed, summary.FilesScored), Is.EqualTo((1, 3)));
        Assert.That(Snapshots.Of(Output), Is.EqualTo(Snapshots.Of(folder["unbroken"])));
        Assert.That(model.Score(Input, Output, new ScoringOptions { Resume = true }).FilesResumed, Is.EqualTo(4));
    }

    [Test]
    public void ResumingRefusesAnotherModelSettingOrInputAndChangesNothing()
    {
        string[] partitions = Simulate();
        Interrupt();
        Dictionary<string, byte[]> before = Snapshots.Of(Output);
        void Refused(FormulaModel other, string suffix, string cause) =>
            Assert.That(
                () => other.Score(Input, Output, new ScoringOptions { Resume = true, Suffix = suffix }),
                Throws.TypeOf<UncleValException>().With.Message.Contains(cause)
            );

        Refused(new FormulaModel("yzirgu"), "_corrected", "different model");
        Refused(model, "_other", "different setting");
        File.SetLastWriteTimeUtc(Input + "/public_parquet/ccd_visit.parquet", DateTime.UnixEpoch);
        Refused(model, "_corrected", "visit table");
        File.Copy(partitions[0], partitions[3], overwrite: true);
        Refused(model, "_corrected", Path.GetFileName(partitions[3]));
        Assert.That(Snapshots.Of(Output), Is.EqualTo(before));
    }

    [Test]
    public void BadInputLeavesNoOutputAndKeepsTheOneItWasToReplace()
    {
        string[] partitions = Simulate();
        model.Score(Input, folder["earlier"]);
        Dictionary<string, byte[]> before = Snapshots.Of(folder["earlier"]);
        File.WriteAllBytes(partitions[3], File.ReadAllBytes(partitions[3])[..5000]);

        Assert.That(
            () => model.Score(Input, Output),
            Throws.TypeOf<UncleValException>().With.Message.Contains(partitions[3])
        );
        Assert.That(Path.Exists(Output), Is.False);
        Assert.That(
            () => model.Score(Input, folder["earlier"], new ScoringOptions { Overwrite = true }),
            Throws.TypeOf<UncleValException>()
        );
        Assert.That(Snapshots.Of(folder["earlier"]), Is.EqualTo(before));
    }

    [Test]
    public void OverwritingRemovesOnlyWhatScoringWrote()
    {
        Simulate();
        var overwrite = new ScoringOptions { Overwrite = true };
        model.Score(Input, Output);
        File.WriteAllText(Output + "/notes.txt", "mine");
        Assert.That(
            () => model.Score(Input, Output),
            Throws.TypeOf<UncleValException>().With.Message.Contains("overwrite option")
        );
        Assert.That(
            () => model.Score(Output, Output, overwrite),
            Throws.TypeOf<UncleValException>().With.Message.Contains("never overwritten")
        );
        Assert.That(
            () => model.Score(Input + "/object_lc", Input + "/public_parquet", overwrite),
            Throws.TypeOf<UncleValException>()
        );

        model.Score(Input + "/object_lc", Output, overwrite);
        Assert.That(
            Directory.GetFileSystemEntries(Output).Select(Path.GetFileName),
            Is.EquivalentTo(
                (
                    "notes.txt dataset public_parquet partition_info.csv properties hats.properties "
                    + "per_partition_statistics.parquet _uncleval_scoring.json"
                ).Split()
            )
        );

        File.Delete(Output + "/_uncleval_scoring.json");
        Assert.That(
            () => model.Score(Input, Output, overwrite),
            Throws.TypeOf<UncleValException>().With.Message.Contains("not a scored catalog")
        );
    }

    [TestCase("""{"version": 2}""", "newer")]
    [TestCase(
        """{"version": 1, "model": "", "settings": {}, "inputs": {}, "files": ["../in/collection.properties"]}""",
        "damaged"
    )]
    [TestCase("{", "damaged")]
    public void AManifestThatCannotBeTrustedIsRefused(string json, string cause)
    {
        Simulate();
        Directory.CreateDirectory(Output);
        File.WriteAllText(Output + "/_uncleval_unfinished.json", json);
        Assert.That(
            () => model.Score(Input, Output, new ScoringOptions { Overwrite = true }),
            Throws.TypeOf<UncleValException>().With.Message.Contains(cause)
        );
    }

    private static string Glob(string catalog) => Quote(catalog + "/dataset/*/*/*.parquet");

    private static string[] Partitions(string root) =>
        [.. Directory.GetFiles(root, "Npix=*.parquet", SearchOption.AllDirectories).Order()];

    /// <summary>Every leaf's levels and values as Arrow's C++ library decodes them.</summary>
    private static Dictionary<string, string> Leaves(string path)
    {
        using var reader = new ParquetFileReader(path);
        using RowGroupReader group = reader.RowGroup(0);
        SchemaDescriptor schema = reader.FileMetaData.Schema;
        return Enumerable
            .Range(0, schema.NumColumns)
            .ToDictionary(
                leaf => schema.Column(leaf).Path.ToDotString(),
                leaf =>
                {
                    using ColumnReader column = group.Column(leaf);
                    using ColumnChunkMetaData chunk = group.MetaData.GetColumnChunkMetaData(leaf);
                    return column.Apply(new LeafText((int)chunk.NumValues));
                }
            );
    }

    private string[] Simulate(SurveyLayout layout = SurveyLayout.Hats)
    {
        ml.Data.SimulateSurvey(
            Input,
            new SimulationOptions
            {
                Objects = 40,
                Epochs = 2,
                Layout = layout,
            }
        );
        return Partitions(Input);
    }

    /// <summary>Cancels a run when two of its four files are finished.</summary>
    private void Interrupt()
    {
        using var stop = new CancellationTokenSource();
        var progress = new Watcher(work =>
        {
            // The second of the four files takes the work past its half.
            if (2 * work.Done >= work.Total)
                stop.Cancel();
        });
        Assert.That(
            () => ml.ScoreCatalog(model, Input, Output, new ScoringOptions { Threads = 1 }, progress, stop.Token),
            Throws.InstanceOf<OperationCanceledException>()
        );
    }

    private sealed class Watcher(Action<WorkProgress> action) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => action(value);
    }

    private sealed class LeafText(int count) : IColumnReaderVisitor<string>
    {
        public string OnColumnReader<T>(ColumnReader<T> columnReader)
            where T : unmanaged
        {
            short[] definitions = new short[count];
            short[] repetitions = new short[count];
            T[] values = new T[count];
            Assert.That(
                columnReader.ReadBatch(count, definitions, repetitions, values, out long present),
                Is.EqualTo(count)
            );
            IEnumerable<object?> shown = values
                .Take((int)present)
                .Select(value =>
                    value is ByteArray text ? Marshal.PtrToStringUTF8(text.Pointer, text.Length) : (object)value
                );
            return $"{string.Concat(definitions)} {string.Concat(repetitions)} {string.Join(',', shown)}";
        }
    }
}
