using Microsoft.ML;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class FileScoringTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Test]
    public void EveryFormOfTheSameMeasurementsGetsTheSameCorrections([Values(".parquet", ".csv")] string extension)
    {
        string forms = Needs.Data("forms");
        const string Order = " order by objectId, visit, detector";
        object?[] expected = Column(
            $"select psfFluxErr::double * instr('ugrizy', band) from {Quote(forms + "/flat-zstd.parquet")}" + Order
        );
        Assert.That(expected, Has.Length.EqualTo(2781));

        foreach (
            string input in Directory
                .GetFiles(forms)
                .Where(file => extension == ".parquet" || !file.Contains("list", StringComparison.Ordinal))
        )
        {
            string output = folder[Path.GetFileName(input) + extension];
            string rows = Quote(output);
            new FormulaModel().Score(input, output);
            if (input.EndsWith("top-level-lists.parquet", StringComparison.Ordinal))
                rows = $"(select objectId, unnest(columns(* exclude objectId)) from {rows})";
            else if (input.EndsWith("list-of-structs.parquet", StringComparison.Ordinal))
                rows = $"(select objectId, unnest(columns(* exclude objectId), recursive := true) from {rows})";
            Assert.That(
                Column($"select psfFluxErr_corrected::double from {rows}" + Order),
                Is.EqualTo(expected).Within(1e-4).Percent,
                input
            );
        }
    }

    [Test]
    public void ATableKeepsItsRowsOrderAndColumnsAndWhatCannotBeComputedIsNull()
    {
        Score(
            """
            id,band,flux,flux_err,k,flag,note
            611253698252788431,g,10,0.5,1,1,"a, b"
            2,r,-10,2,20,0,é
            1,g,nan,1,1,0,x
            1,g,1,0,1,0,x
            1,,1,1,1,0,x
            1,Q,1,1,1,1,a flagged measurement may have a band that training never saw
            1,u,1,3,,0,x
            1,u,1,4,0.0625,0,x
            """,
            new FormulaModel(feature: "k"),
            out ScoringSummary summary
        );

        Assert.That(
            File.ReadAllLines(folder["out.csv"])[..3],
            Is.EqualTo(
                new[]
                {
                    "id,band,flux,flux_err,flux_err_corrected,flux_err_corrected_flag,"
                        + "flux_err_corrected_filled,k,flag,note",
                    "611253698252788431,g,10,0.5,1,false,false,1,1,\"a, b\"",
                    "2,r,-10,2,120,true,false,20,0,é",
                }
            )
        );
        Assert.That(
            Output("flux_err_corrected"),
            Is.EqualTo(new double?[] { 1, 120, null, null, null, null, 3, 0.25 })
        );
        Assert.That(
            Output("flux_err_corrected_flag"),
            Is.EqualTo(new[] { false, true, true, true, true, true, false, true })
        );
        Assert.That(
            Output("flux_err_corrected_filled"),
            Is.EqualTo(new[] { false, false, false, false, false, false, true, false })
        );
        Assert.That(
            (summary.Measurements, summary.Corrected, summary.OutOfRange, summary.Filled),
            Is.EqualTo((8, 4, 2, 1))
        );
    }

    [Test]
    public void MagnitudesGetMagnitudesBack()
    {
        // At 20 mag, 0.1 mag is a relative error of 0.0921, and u = 2 with s = 1 brightens by 2.5·log10(1.1842) mag.
        Score("id,band,mag,magerr\n1,g,20,0.1\n1,g,99.99,99.99", new FormulaModel(shift: 1), out _);
        Assert.That(Output("magerr_corrected"), Is.EqualTo(new double?[] { 0.2, null }).Within(1e-9));
        Assert.That(Output("mag_corrected"), Is.EqualTo(new double?[] { 19.81643, null }).Within(1e-5));
    }

    [Test]
    public void TheNewColumnsAreInTheFilesOwnUnits()
    {
        Score(
            """
            # %ECSV 1.0
            # ---
            # datatype:
            # - {name: band, datatype: string}
            # - {name: flux, unit: mJy, datatype: float64}
            # - {name: flux_err, unit: uJy, datatype: float64}
            band flux flux_err
            g 5 100
            """,
            new FormulaModel(shift: 0.5f),
            out _
        );
        Assert.That(
            Output("flux_err_corrected").Concat(Output("flux_corrected")),
            Is.EqualTo(new[] { 200, 5.1 }).Within(1e-6)
        );

        new FormulaModel().Score(folder["in.csv"], folder["out.parquet"]);
        using var copy = new ParquetSharp.Arrow.FileReader(folder["out.parquet"]);
        Assert.That(copy.Schema["flux"].Metadata["unit"], Is.EqualTo("mJy"));
        Assert.That(copy.Schema["flux_err_corrected"].Metadata["unit"], Is.EqualTo("uJy"));
    }

    [Test]
    public void AnUnseenBandIsAnErrorUnlessItIsNotSelected()
    {
        const string Table = "id,band,flux,flux_err\n1,g,1,1\n1,Q,1,1\n1,r,1,1";
        Assert.That(
            () => Score(Table, new FormulaModel(), out _),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'Q'")
        );
        Assert.That(Directory.GetFiles(folder.Path), Has.Length.EqualTo(1));

        Score(Table, new FormulaModel(), out _, new ScoringOptions { Catalog = new CatalogOptions { Bands = ["g"] } });
        Assert.That(Output("flux_err_corrected"), Is.EqualTo(new double?[] { 2, null, null }));
    }

    [Test]
    public void AMissingFeatureAndTheOtherImageAreNamed()
    {
        const string Table = "id,band,flux,flux_err\n1,g,1,1";
        var direct = new ScoringOptions { Catalog = new CatalogOptions { Image = ImageKind.Direct } };
        Assert.That(
            () => Score(Table, new FormulaModel(feature: "airmass"), out _),
            Throws.TypeOf<UncleValException>().With.Message.Contains("airmass")
        );
        Assert.That(
            () => Score(Table, new FormulaModel(image: ImageKind.Difference), out _, direct),
            Throws.TypeOf<UncleValException>().With.Message.Contains("difference")
        );
    }

    [Test]
    public void ExistingColumnsAreRefusedOrReplacedOrJoinedByOthers([Values("in.csv", "in.parquet")] string input)
    {
        Query(
            "copy (select 7 as flux_err_corrected, 'g' as band, 1.0::double as flux, 3.0::double as flux_err) to "
                + $"{Quote(folder[input])}"
        );
        object?[] Scored(ScoringOptions options)
        {
            new FormulaModel().Score(folder[input], folder["out.parquet"], options);
            return Query($"from {Quote(folder["out.parquet"])}")[0];
        }

        Assert.That(
            () => Scored(new()),
            Throws
                .TypeOf<UncleValException>()
                .With.Message.Contains("'flux_err_corrected'")
                .And.Message.Contains("ScoringOptions.Suffix")
        );
        Assert.That(Scored(new() { ReplaceColumns = true }), Is.EqualTo(new object[] { "g", 1, 3, 6, false }));
        Assert.That(
            Scored(new() { Suffix = "_2", Overwrite = true }),
            Is.EqualTo(new object[] { 7, "g", 1, 3, 6, false })
        );
    }

    [Test]
    public void NullAndEmptyLightCurvesStayAsTheyAre()
    {
        Query(
            $$"""
            copy (from (values (1, {band: ['g', null], flux: [1::float, 2], flux_err: [2::float, 2]}),
                (2, null), (3, {band: [], flux: [], flux_err: []}),
                (4, {band: null, flux: null, flux_err: null}), (5, {band: ['g'], flux: [1], flux_err: null})) t(id, lc))
            to {{Quote(folder["in.parquet"])}}
            """
        );
        new FormulaModel().Score(folder["in.parquet"], folder["out.parquet"]);
        Assert.That(
            Column(
                "select row(lc is null, lc.flux_err_corrected, lc.flux_err_corrected_flag)::varchar from "
                    + $"{Quote(folder["out.parquet"])}"
            ),
            Is.EqualTo(
                new[]
                {
                    "(false, [4.0, NULL], [false, true])",
                    "(true, NULL, NULL)",
                    "(false, [], [])",
                    "(false, NULL, NULL)",
                    "(false, [NULL], [true])",
                }
            )
        );
    }

    [Test]
    public void AFieldOfAPlainStructGetsSiblings()
    {
        Query($"copy (select 'g' as band, {{f: 1::float, e: 2::float}} as p) to {Quote(folder["in.parquet"])}");
        var reading = new CatalogOptions { Columns = { [ColumnRole.Flux] = "p.f", [ColumnRole.FluxErr] = "p.e" } };
        new FormulaModel().Score(folder["in.parquet"], folder["out.parquet"], new ScoringOptions { Catalog = reading });
        Assert.That(Column($"select p.e_corrected from {Quote(folder["out.parquet"])}"), Is.EqualTo(new[] { 4 }));
    }

    [Test]
    public void AFileIsReplacedOnlyOnRequestAndTheInputNever()
    {
        const string Table = "id,band,flux,flux_err\n1,g,1,1";
        Score(Table, new FormulaModel(), out _);
        Assert.That(
            () => Score(Table, new FormulaModel(), out _),
            Throws.TypeOf<UncleValException>().With.Message.Contains("overwrite option")
        );
        Score(Table, new FormulaModel(), out _, new ScoringOptions { Resume = true });
        Assert.That(
            () => Score(Table, new FormulaModel("g"), out _, new ScoringOptions { Resume = true }),
            Throws.TypeOf<UncleValException>()
        );
        Assert.That(Output("flux_err_corrected"), Is.EqualTo(new[] { 2 }));

        Directory.CreateSymbolicLink(folder["link"], folder.Path);
        Assert.That(
            () =>
                new FormulaModel().Score(
                    folder["in.csv"],
                    folder["link/in.csv"],
                    new ScoringOptions { Overwrite = true }
                ),
            Throws.TypeOf<UncleValException>().With.Message.Contains("never overwritten")
        );
        Assert.That(File.ReadAllText(folder["in.csv"]), Is.EqualTo(Table));
        Assert.That(() => new FormulaModel().Score(folder["in.csv"], folder["out.fits"]), Throws.ArgumentException);
    }

    [Test]
    public void AnEarlierStageMayMakeAFeature()
    {
        var ml = new MLContext();
        File.WriteAllText(
            folder["in.csv"],
            "id,band,flux,flux_err,flag,k\n2,r,1,1,0,2\n1,g,1,1,1,3\n2,r,nan,1,0,4\n2,g,1,1,0,5\n2,Q,1,1,1,5"
        );
        ITransformer copy = ml.Transforms.CopyColumns("made", "k").Fit(ml.Data.LoadLightCurves(folder["in.csv"]));
        ml.ScoreCatalog(copy.Append(new FormulaModel(feature: "made", shift: 1)), folder["in.csv"], folder["out.csv"]);

        Assert.That(Output("flux_err_corrected"), Is.EqualTo(new double?[] { 6, 6, null, 10, null }));
        Assert.That(Output("flux_corrected"), Is.EqualTo(new double?[] { 7, 7, null, 11, null }));
        Assert.That(
            () => ml.ScoreCatalog(copy, folder["in.csv"], folder["no.csv"]),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'U'")
        );
    }

    private static object?[] Column(string sql) => [.. Query(sql).Select(row => row[0])];

    private object?[] Output(string column) => Column($"select {column} from {Quote(folder["out.csv"])}");

    private void Score(string table, FormulaModel model, out ScoringSummary summary, ScoringOptions? options = null)
    {
        File.WriteAllText(folder["in.csv"], table);
        summary = model.Score(folder["in.csv"], folder["out.csv"], options);
    }
}
