using System.Text.Json.Nodes;
using Microsoft.ML;
using UncleVal.Tests.Rows.Objects;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class HatsCopyTests : IDisposable
{
    private const string Manifest = "/_uncleval_scoring.json";
    private const string Statistics = "/per_partition_statistics.parquet";

    private readonly TempFolder folder = new();
    private readonly MLContext ml = new();
    private readonly FormulaModel model = new();
    private readonly List<string> log = [];

    public HatsCopyTests() => ml.Log += (_, entry) => log.Add(entry.Message);

    private string Input => folder["in"];

    private string Output => folder["out"];

    public void Dispose() => folder.Dispose();

    [Test]
    public void MetadataListsEveryChunkOfASimulatedAndOfAScoredCatalog()
    {
        Simulate();
        ml.ScoreCatalog(model, Input, Output);
        foreach (string dataset in (string[])[Input + "/object_lc/dataset", Output + "/object_lc/dataset"])
        {
            const string Chunk = "path_in_schema, num_values, data_page_offset, stats_min_value, stats_null_count";
            Assert.That(
                Query($"select {Chunk} from parquet_metadata({Quote(dataset + "/_metadata")})"),
                Is.Not.Empty.And.EqualTo(Query($"select {Chunk} from parquet_metadata({Quote(dataset + "/*/*/*")})"))
            );

            using var arrow = new ParquetSharp.ParquetFileReader(dataset + "/_metadata");
            Assert.That((arrow.FileMetaData.NumRows, arrow.FileMetaData.NumRowGroups), Is.EqualTo((40, 4)));
            string text = File.ReadAllText(dataset + "/_metadata");
            foreach (string file in Directory.GetFiles(dataset, "Npix=*", SearchOption.AllDirectories))
            {
                string relative = Path.GetRelativePath(dataset, file).Replace('\\', '/');
                Assert.That(text.Split(relative), Has.Length.EqualTo(arrow.FileMetaData.NumColumns + 1));
            }
        }
    }

    [Test]
    public void StatisticsAreThoseOfThePartitionsValues()
    {
        Simulate();
        ml.ScoreCatalog(model, Input, Output, new ScoringOptions { Catalog = new() { Bands = ["g", "z"] } });

        const string Error = "objectForcedSource.psfFluxErr_corrected";
        Assert.That(
            Query(
                $"""
                select Norder, Npix, row_group_index, "objectId::max_value", "objectId::row_count",
                    "{Error}::min_value", "{Error}::max_value", "{Error}::null_count", "{Error}::row_count",
                    "{Error}_flag::min_value", "{Error}_flag::max_value", "objectForcedSource.band::max_value"
                from {Quote(Output + "/object_lc" + Statistics)}
                """
            ),
            Has.Count.EqualTo(4)
                .And.EqualTo(
                    Query(
                        $"""
                        select 8, regexp_extract(filename, 'Npix=(\d+)', 1)::bigint pixel, 0, max(objectId), count(*),
                            min(list_min({Error}))::double, max(list_max({Error}))::double, 8 * count(*), 12 * count(*),
                            false, true, 'z'
                        from read_parquet({Quote(Output + "/object_lc/dataset/*/*/*")}, filename = true)
                        group by pixel order by pixel
                        """
                    )
                )
        );
    }

    [Test]
    public void SeveralRanksWriteTheSameFilesAsOne()
    {
        Simulate();
        ml.ScoreCatalog(model, Input, Output);
        ThreadRanks.Run(3, cluster =>
            model.Score(Input, folder["ranks"], new() { Catalog = new() { Cluster = cluster } })
        );
        Assert.That(
            Snapshots.Of(folder["ranks"]),
            Does.ContainKey("object_lc" + Statistics).And.EqualTo(Snapshots.Of(Output))
        );
    }

    [TestCase(" objectForcedSource.psfFluxErr_corrected_flag", 4)]
    [TestCase(" objectForcedSource.psfMagErr_corrected", 0)]
    public void AnOutputOfTheFirstReleaseIsResumed(string lastColumn, int kept)
    {
        Simulate();
        bool hadFewerColumns = kept == 0;
        if (hadFewerColumns)
            RewriteNests("struct_insert(objectForcedSource, psfMagErr := objectForcedSource.psfFluxErr)");
        ml.ScoreCatalog(model, Input, Output);
        Dictionary<string, byte[]> expected = Snapshots.Of(Output);

        JsonNode manifest = JsonNode.Parse(File.ReadAllText(Output + Manifest))!;
        string columns = (string)manifest["settings"]!["new columns"]!;
        Assert.That(columns, Does.EndWith(lastColumn));
        manifest["settings"]!["new columns"] = hadFewerColumns ? columns[..^lastColumn.Length] : columns;
        foreach (string newer in (string[])["object_lc/dataset/_metadata", "object_lc" + Statistics])
        {
            manifest["files"]!.AsArray().RemoveAll(file => (string?)file == newer);
            File.Delete($"{Output}/{newer}");
        }
        File.WriteAllText(Output + Manifest, manifest.ToJsonString());

        Assert.That(model.Score(Input, Output, new ScoringOptions { Resume = true }).FilesResumed, Is.EqualTo(kept));
        Assert.That(Snapshots.Of(Output), Is.EqualTo(expected));
    }

    [Test]
    public void AModelOfTheFirstReleaseKeepsItsFingerprint()
    {
        Simulate();
        ml.ScoreCatalog(
            ml.Model.Load(Path.Join(Repository.Root, "tests/fixtures/v1/Default.zip"), out _),
            Input,
            Output
        );
        Assert.That(
            (string?)JsonNode.Parse(File.ReadAllText(Output + Manifest))!["model"],
            Is.EqualTo("2736:7daba741")
        );
    }

    [Test]
    public void AWrongCountOfRowsIsReportedAndMendedInTheCopy()
    {
        Simulate();
        File.AppendAllText(Input + "/object_lc/hats.properties", "hats_nrows=41\n");
        ml.ScoreCatalog(model, Input, Output);
        Assert.That(log, Has.One.Contains("declares 41 rows").And.Contains("hold 40"));
        Assert.That(File.ReadAllLines(Output + "/object_lc/hats.properties"), Does.Contain("hats_nrows=40"));
    }

    [Test]
    public void AListOfStructsIsNamedWholeAmongTheDefaultColumns()
    {
        Simulate();
        RewriteNests("[{'band': 'g', 'psfFlux': 1.0::float, 'psfFluxErr': 1.0::float}]");
        File.AppendAllText(Input + "/object_lc/hats.properties", "hats_cols_default=objectId\n");
        ml.ScoreCatalog(model, Input, Output);
        Assert.That(
            File.ReadAllLines(Output + "/object_lc/hats.properties"),
            Does.Contain("hats_cols_default=objectId objectForcedSource")
        );
    }

    [Test]
    public void PartitionsWithDifferentColumnsGetNoSummaryButAWarning()
    {
        Simulate();
        string file = Directory.GetFiles(Input, "Npix=*", SearchOption.AllDirectories)[0];
        Query($"copy (select *, 1 extra from {Quote(file)}) to {Quote(folder["wider.parquet"])}");
        File.Move(folder["wider.parquet"], file, overwrite: true);
        ml.ScoreCatalog(model, Input, Output);
        Assert.That(log, Has.One.Contains("have different columns"));
        Assert.That(Snapshots.Of(Output).Keys, Has.None.EndsWith("/_metadata").And.None.EndsWith(Statistics));
    }

    [Test]
    public void AnIndexIsCopiedFromAServerThatListsNoFolders()
    {
        Simulate();
        string index = Needs.Data("public/hats/small_sky_order1_nested_sources/small_sky_order1_object_id_index");
        File.AppendAllText(Input + "/collection.properties", "all_indexes=id by_id other absent\n");
        using var server = new LoopbackServer(request =>
        {
            string path = Uri.UnescapeDataString(request.Path);
            string file = path.Contains("/by_id/", StringComparison.Ordinal)
                ? index + path.Split("/by_id")[1]
                : folder.Path + path;
            return File.Exists(file) ? new MockReply(200, File.ReadAllBytes(file)) : new MockReply(404);
        });
        ml.ScoreCatalog(model, server.Address + "/in", Output);

        Assert.That(Snapshots.Of(Output + "/by_id"), Is.EqualTo(Snapshots.Of(index)));
        Assert.That(File.ReadAllLines(Output + "/collection.properties"), Does.Contain("all_indexes=id by_id"));
        Assert.That(log, Has.One.Contains("index catalog 'absent'"));
    }

    [Test]
    public void AFlippedBitInAColumnThatWeWroteIsAnError([Values("psfFlux", "psfFluxErr_corrected")] string column)
    {
        Simulate();
        ml.ScoreCatalog(model, Input, Output);
        string file = Directory.GetFiles(Output, "Npix=*", SearchOption.AllDirectories)[0];
        var reading = new CatalogOptions { Columns = { [ColumnRole.FluxErr] = "psfFluxErr_corrected" } };
        Assert.That(ml.Data.InspectCatalog(file, reading).Measurements, Is.EqualTo(120));

        long middle = Count(
            $"select data_page_offset + total_compressed_size // 2 from parquet_metadata({Quote(file)}) "
                + $"where path_in_schema like 'objectForcedSource, {column}, %'"
        );
        byte[] bytes = File.ReadAllBytes(file);
        bytes[middle] ^= 1;
        File.WriteAllBytes(file, bytes);
        Assert.That(
            () => ml.Data.InspectCatalog(file, reading),
            Throws.TypeOf<UncleValException>().With.Message.Contains(column).And.Message.Contains("CRC")
        );
    }

    private void Simulate() => ml.Data.SimulateSurvey(Input, new SimulationOptions { Objects = 40, Epochs = 2 });

    private void RewriteNests(string nest)
    {
        foreach (string file in Directory.GetFiles(Input, "Npix=*", SearchOption.AllDirectories))
        {
            Query(
                $"copy (select objectId, {nest} objectForcedSource from {Quote(file)}) to "
                    + $"{Quote(folder["new.parquet"])}"
            );
            File.Move(folder["new.parquet"], file, overwrite: true);
        }
    }
}
