using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;
using UncleVal.Tests.Rows.Objects;
using static UncleVal.Testing.DuckDb;

namespace UncleVal.Tests.Scoring;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class DetrendedCopyTests : IDisposable
{
    private const string Flagged =
        "(psfFlux_flag or pixelFlags_bad or pixelFlags_cr or pixelFlags_saturated or pixelFlags_suspect)";

    private readonly TempFolder folder = new();
    private readonly MLContext ml = new();
    private readonly FakeDetrending model = new();

    private string Input => folder["in"];

    private string Output => folder["out"];

    public void Dispose() => folder.Dispose();

    [Test]
    public void TheModelSeesWholeCurvesAndTheirUsablePartIsTheLightCurveView([Values] SurveyLayout layout)
    {
        Simulate(layout);
        ScoringSummary summary = ml.ScoreCatalog(model, Input, Output);

        string rows =
            layout == SurveyLayout.Flat
                ? Quote(Output + "/forced_source.parquet")
                : "(select objectId, unnest(columns(* exclude objectId)) from (select objectId, "
                    + "unnest(objectForcedSource) "
                    + $"from {Quote(Output + "/object_lc/dataset/*/*/*.parquet")}))";
        Assert.That(CountRight(rows), Is.EqualTo(40 * 30));
        Assert.That((summary.Measurements, summary.Corrected), Is.EqualTo((1200, 1200)));
        Assert.That(
            summary.Columns.Select(name => name.Split('.')[^1]),
            Is.EqualTo(["psfFlux_detrended", "psfFluxErr_detrended"])
        );
        Assert.That(model.Shown.Where(curve => curve.Count > 0).Select(Describe), Is.EquivalentTo(ViewOf(Input)));
    }

    [Test]
    public void CurvesSpreadOverFilesGiveTheSameBytesOnAnyThreadsRanksAndMemoryAndAfterAResume()
    {
        string input = SplitFlatTable();
        ml.ScoreCatalog(model, input, Output, new ScoringOptions { Threads = 1 });
        Assert.That(CountRight(Quote(Output + "/*.parquet")), Is.EqualTo(1200));
        Dictionary<string, byte[]> expected = Snapshots.Of(Output);

        ml.ScoreCatalog(model, input, folder["disk"], new ScoringOptions { Threads = 3, MemoryBytes = 0 });
        ThreadRanks.Run(2, cluster =>
            ml.ScoreCatalog(model, input, folder["ranks"], new ScoringOptions { Catalog = new() { Cluster = cluster } })
        );
        File.Delete(Output + "/1.parquet");
        ScoringSummary resumed = ml.ScoreCatalog(model, input, Output, new ScoringOptions { Resume = true });

        Assert.That(resumed.FilesScored, Is.EqualTo(1));
        Assert.That(new[] { folder["disk"], folder["ranks"], Output }.Select(Snapshots.Of), Is.All.EqualTo(expected));
    }

    [Test]
    public void CurvesLongerThanABlockAndSpreadOverRowGroupsGoThroughTheDisk()
    {
        Query(
            $"""
            copy (select i % 3 id, 'g' band, (i * 7919 % 30011)::double mjd, i::float flux, 1::float flux_err
                  from range(30000) t(i)) to {Quote(folder["in.parquet"])} (row_group_size 4096)
            """
        );
        ml.ScoreCatalog(model, folder["in.parquet"], folder["out.parquet"], new ScoringOptions { MemoryBytes = 0 });
        Assert.That(
            Count(
                $"""
                select count(*) from (
                    select flux_detrended = avg(flux) over (partition by id)
                        and flux_err_detrended = row_number() over (partition by id order by mjd) isRight
                    from {Quote(folder["out.parquet"])}) where isRight
                """
            ),
            Is.EqualTo(30_000)
        );
    }

    [Test]
    public void TheMarginOfAFlatCatalogGetsTheValuesOfTheRowsThatItRepeats()
    {
        foreach (
            (string name, string kind, int pixel, string rows) in new[]
            {
                ("main", "source", 0, "(1, 1, 10), (2, 1, 7)"),
                ("main", "source", 1, "(1, 2, 20), (1, 3, 60)"),
                ("rim", "margin", 0, "(1, 2, 20)"),
            }
        )
        {
            string dataset = Directory.CreateDirectory($"{Input}/{name}/dataset/Norder=0/Dir=0").FullName;
            File.WriteAllText($"{Input}/{name}/hats.properties", $"dataproduct_type={kind}\n");
            Query(
                $"copy (select *, 'g' band, 1.0::float flux_err from (values {rows}) t(id, mjd, flux)) "
                    + $"to {Quote($"{dataset}/Npix={pixel}.parquet")}"
            );
        }
        File.WriteAllText(Input + "/collection.properties", "hats_primary_table_url=main\nall_margins=rim\n");
        ml.ScoreCatalog(model, Input, Output);

        Assert.That(
            Query($"select flux_detrended, flux_err_detrended from {Quote(Output + "/rim/dataset/*/*/*.parquet")}"),
            Is.EqualTo(new object[][] { [30, 2] })
        );
    }

    [Test]
    public void ARepeatGetsItsOriginalsValuesAndAFlaggedMeasurementHasNoSay()
    {
        string[] lines = Detrend(
            """
            id,band,visit,flux,flux_err,flag
            a,g,2,30,1,0
            b,g,1,5,1,0
            a,g,1,10,1,0
            a,g,2,30,1,0
            a,g,3,1000,1,1
            a,g,4,,1,0
            a,r,1,7,1,0
            ,g,1,7,1,0
            """,
            model,
            new CatalogOptions { Bands = ["g"] }
        );
        Assert.That(lines[0], Is.EqualTo("id,band,visit,flux,flux_err,flux_detrended,flux_err_detrended,flag"));
        Assert.That(
            lines[1..].Select(line => string.Join(' ', line.Split(',')[5..7])),
            Is.EqualTo(["20 2", "5 1", "20 1", "20 2", "20 3", " ", " ", " "])
        );
    }

    [Test]
    public void AlertsAreDetrendedAsTheUnionOfTheirHistoriesAndTheirOwnMeasurements()
    {
        // Alert n has its own measurement at time n, and the two before it as its history.
        static string Source(string time) =>
            $"{{'midpointMjdTai': 60000 + {time}::double, 'band': 'g', 'psfFlux': 10 * {time}::float, "
            + "'psfFluxErr': 1::float, 'diaObjectId': 7::bigint}";
        Query(
            $"""
            copy (select 7::bigint diaObjectId, {Source("n")} diaSource,
                      [{Source("t")} for t in range(greatest(1, n - 2), n)] prvDiaSources
                  from range(1, 6) r(n)) to {Quote(folder["in.parquet"])}
            """
        );
        var difference = new FakeDetrending(ImageKind.Difference);
        ScoringSummary summary = ml.ScoreCatalog(difference, folder["in.parquet"], folder["out.parquet"]);

        Assert.That(difference.Shown.Single().Flux.ToArray(), Is.EqualTo([10, 20, 30, 40, 50]));
        Assert.That((summary.Measurements, summary.Corrected), Is.EqualTo((12, 12)));
        Assert.That(
            Count(
                $"""
                select count(*) from (select unnest(list_append(prvDiaSources, diaSource)) s
                                      from {Quote(folder["out.parquet"])})
                where s.psfFlux_detrended = 30 and s.psfFluxErr_detrended = s.psfFlux / 10
                """
            ),
            Is.EqualTo(12)
        );
    }

    [Test]
    public void ANestedObjectInSeveralRowsIsOneCurve()
    {
        Query(
            $"""
            copy (select id, 'g' band, mjd::double[] mjd, flux::float[] flux, [1, 1]::float[] flux_err from
                      (values (1, [3, 4], [30, 40]), (2, [1, 2], [5, 7]), (1, [1, 3], [20, 30])) t(id, mjd, flux))
            to {Quote(folder["in.parquet"])}
            """
        );
        ml.ScoreCatalog(model, folder["in.parquet"], folder["out.parquet"]);
        Assert.That(
            Query($"select concat(flux_detrended, flux_err_detrended)::varchar from {Quote(folder["out.parquet"])}")
                .Select(row => row[0]),
            Is.EqualTo(["[30.0, 30.0, 2.0, 3.0]", "[6.0, 6.0, 1.0, 2.0]", "[30.0, 30.0, 1.0, 2.0]"])
        );
    }

    [TestCase("gaia-epochs-wide.csv")]
    [TestCase("zero-point-column.csv")]
    [TestCase("ztf-alerts.csv")]
    [TestCase("upper-limits.csv")]
    [TestCase("one-csv-per-star")]
    [TestCase("ogle-headerless")]
    public void ASurveysOwnLayoutIsShownAsItIsLoaded(string name)
    {
        string input = Repository.PathOf("tests/UncleVal.Catalogs.Tests/Conventions/Surveys/dialects/" + name);
        IDataView view = ml.Data.LoadLightCurves(input);
        bool isDifference = view.Schema.GetColumnOrNull(LightCurveColumns.ScienceFlux) is not null;
        var fake = new FakeDetrending(isDifference ? ImageKind.Difference : ImageKind.Direct);
        ScoringSummary summary = ml.ScoreCatalog(fake, input, File.Exists(input) ? folder["out.csv"] : Output);

        float[][] loaded = [.. view.GetColumn<float[]>(LightCurveColumns.Flux)];
        Assert.That(fake.Shown.Select(curve => curve.Flux.ToArray()), Is.EquivalentTo(loaded));

        // A magnitude keeps its sign column, so it cannot hold a flux of the other sign.
        int representable = loaded.Sum(flux => flux.Count(value => !isDifference || value * flux.Average() > 0));
        Assert.That(summary.Corrected, Is.AtLeast(representable));
    }

    [Test]
    public void EachRowKeepsItsOwnZeroPoint()
    {
        // The second row's counts are ten times as many for the same flux, so the fluxes are as 1 to 3.
        Detrend("id,band,mjd,flux,flux_err,zp\n1,g,1,10,1,25\n1,g,2,300,10,27.5", model);
        Assert.That(
            Query($"select flux_detrended, flux_err_detrended from {Quote(folder["out.csv"])}").SelectMany(row => row),
            Is.EqualTo(new[] { 20, 1, 200, 20 }).Within(1e-3)
        );
    }

    [Test]
    public void MagnitudesStayMagnitudes()
    {
        // The second is 3 times as bright as the first, so the mean is 2 times, and its relative error grows by 3/2.
        Detrend("id,band,mjd,mag,magerr\n1,g,1,20,0.1\n1,g,2,18.80719686,0.1\n1,g,3,99.99,99.99", model);
        Assert.That(
            Query($"select mag_detrended, magerr_detrended from {Quote(folder["out.csv"])}").SelectMany(row => row),
            Is.EqualTo(new double?[] { 19.247425, 0.05, 19.247425, 0.3, null, null }).Within(1e-5)
        );
    }

    [Test]
    public void AValueAndItsErrorEachKeepTheirOwnUnit()
    {
        File.WriteAllText(
            folder["in.ecsv"],
            """
            # %ECSV 1.0
            # ---
            # datatype:
            # - {name: id, datatype: int64}
            # - {name: flux, unit: mJy, datatype: float64}
            # - {name: flux_err, unit: uJy, datatype: float64}
            id flux flux_err
            1 0 100
            1 4 100
            """
        );
        ml.ScoreCatalog(model, folder["in.ecsv"], folder["out.parquet"], new ScoringOptions { Suffix = "_new" });
        Assert.That(
            Query($"select flux_new, flux_err_new from {Quote(folder["out.parquet"])}").SelectMany(row => row),
            Is.EqualTo(new[] { 2, 100, 2, 200 }).Within(1e-6)
        );
    }

    [Test]
    public void ACalibrationOfTheDetrendedValuesGivesTheFinalError()
    {
        const string Table = "id,band,flux,flux_err\n1,g,10,1\n1,g,30,1";
        var inputs = new InputColumnNames
        {
            Flux = LightCurveColumns.DetrendedFlux,
            FluxErr = LightCurveColumns.DetrendedFluxErr,
        };
        ITransformer Chain(InputColumnNames names) =>
            new TransformerChain<ITransformer>(model, new FormulaModel(feature: LightCurveColumns.Flux, inputs: names));

        // u is 2 for the band, times the flux that the calibration is shown.
        Assert.That(Detrend(Table, Chain(inputs))[1..], Is.EqualTo(["1,g,10,1,20,40", "1,g,30,1,20,80"]));
        Assert.That(
            Detrend(Table, Chain(new InputColumnNames()))[..2],
            Is.EqualTo([
                "id,band,flux,flux_err,flux_err_corrected,flux_err_corrected_flag,flux_detrended,flux_err_detrended",
                "1,g,10,1,20,false,20,1",
            ])
        );
        Assert.That(
            () => Detrend(Table, Chain(inputs with { Flux = LightCurveColumns.Flux })),
            Throws.TypeOf<UncleValException>().With.Message.Contains("cannot be written")
        );
    }

    [Test]
    public void AFrameIsDetrendedLikeAFile()
    {
        var frame = new DataFrame(
            new Int64DataFrameColumn("id", [1, 2, 1]),
            new SingleDataFrameColumn("flux", [10f, 5f, 30f]),
            new SingleDataFrameColumn("flux_err", [1f, 1f, 1f])
        );
        DataFrame detrended = ml.ScoreDataFrame(model, frame);
        Assert.That(detrended["flux_detrended"], Is.EqualTo([20f, 5f, 20f]));
        Assert.That(detrended["flux_err_detrended"], Is.EqualTo([1f, 1f, 2f]));
    }

    private static long CountRight(string rows) =>
        Count(
            $"""
            select count(*) from (
                select psfFlux_detrended, psfFluxErr_detrended / psfFluxErr ratio,
                    coalesce(avg(psfFlux) filter (not {Flagged}) over curve, 0) mean,
                    row_number() over (curve order by midpointMjdTai) place
                from {rows} window curve as (partition by objectId, band))
            where abs(psfFlux_detrended - mean) < 1e-5 * abs(mean) + 0.01 and abs(ratio - place) < 1e-5
            """
        );

    private static string Describe(LightCurve curve) =>
        string.Join(
            ' ',
            curve.Id,
            curve.Band,
            curve.Ra,
            curve.Values(LightCurveColumns.ColorGR)[^1],
            string.Join(',', curve.Visits.ToArray()),
            string.Join(',', curve.Mjd.ToArray()),
            string.Join(',', curve.Values(LightCurveColumns.Detector).ToArray()),
            string.Join(',', curve.Values(LightCurveColumns.Seeing).ToArray())
        );

    private List<string> ViewOf(string path)
    {
        IDataView view = ml.Data.LoadLightCurves(path);
        IEnumerable<string> Scalars<T>(string name) => view.GetColumn<T>(name).Select(value => $"{value}");
        IEnumerable<string> Vectors<T>(string name) => view.GetColumn<T[]>(name).Select(all => string.Join(',', all));
        string[][] columns =
        [
            [.. Scalars<long>(LightCurveColumns.ObjectId)],
            [.. Scalars<string>(LightCurveColumns.Band)],
            [.. Scalars<double>(LightCurveColumns.Ra)],
            [.. Scalars<float>(LightCurveColumns.ColorGR)],
            [.. Vectors<long>(LightCurveColumns.Visit)],
            [.. Vectors<double>(LightCurveColumns.Mjd)],
            [.. Vectors<int>(LightCurveColumns.Detector)],
            [.. Vectors<float>(LightCurveColumns.Seeing)],
        ];
        return [.. columns[0].Select((_, row) => string.Join(' ', columns.Select(column => column[row])))];
    }

    private string[] Detrend(string table, ITransformer transformer, CatalogOptions? reading = null)
    {
        File.WriteAllText(folder["in.csv"], table);
        var options = new ScoringOptions { Overwrite = true, Catalog = reading };
        ml.ScoreCatalog(transformer, folder["in.csv"], folder["out.csv"], options);
        return File.ReadAllLines(folder["out.csv"]);
    }

    private void Simulate(SurveyLayout layout) =>
        ml.Data.SimulateSurvey(
            Input,
            new SimulationOptions
            {
                Objects = 40,
                Epochs = 5,
                FlaggedFraction = 0.2,
                Layout = layout,
            }
        );

    private string SplitFlatTable()
    {
        Simulate(SurveyLayout.Flat);
        string parts = Directory.CreateDirectory(folder["parts"]).FullName;
        for (int part = 0; part < 3; part++)
        {
            Query(
                $"copy (from {Quote(Input + "/forced_source.parquet")} where detector % 3 = {part}) "
                    + $"to {Quote($"{parts}/{part}.parquet")}"
            );
        }
        return parts;
    }
}
