using UncleVal.Sky;
using UncleVal.Sources.Simulation;

namespace UncleVal.Tests.Sources.Simulation;

public sealed class SurveyWriterTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Test]
    public void TheStoredTruthIsTheScatterOfBothFluxes()
    {
        string survey = Simulate("truth", new SimulationOptions { Objects = 3000, Epochs = 10 });
        object?[] widths = DuckDb.Query(
            $"""
            select stddev((psfFlux - r_psfFlux) / (trueU * psfFluxErr)),
                   stddev(psfDiffFlux / (trueDiffU * psfDiffFluxErr)),
                   stddev((psfFlux - r_psfFlux) / psfFluxErr) filter (r_psfMag < 19),
                   count(*) filter (r_psfMag < 19) / count(*),
                   corr(trueU, seeing) filter (r_psfMag > 23),
                   corr(trueU, r_extendedness) filter (r_psfMag > 23), count(*)
            from ({Measurements(survey)}) m join {DuckDb.Quote(survey + "/public_parquet/ccd_visit.parquet")} v
                on visit = visitId and detector = detectorId and m.band = v.band
            where m.band = 'r'
            """
        )[0];
        Assert.Multiple(() =>
        {
            Assert.That(widths[..2], Is.All.EqualTo(1).Within(0.015));
            Assert.That(widths[2], Is.GreaterThan(3));
            Assert.That(widths[3], Is.InRange(0.02, 0.05));
            Assert.That(widths[4..6], Is.All.GreaterThan(0.3));
            Assert.That(widths[6], Is.EqualTo(30_000));
        });
    }

    [Test]
    public void SystematicsAddTheStoredTrendAndScaleToTheSameNoise()
    {
        var options = new SimulationOptions { Objects = 1500, Epochs = 10 };
        string plain = Measurements(Simulate("plain", options));
        string faulty = Measurements(Simulate("faulty", options with { Systematics = 1 }), hasSystematics: true);
        object?[] figures = DuckDb.Query(
            $"""
            select max(abs((f.psfFlux - trueTrend - f.r_psfFlux) / trueErrorScale - (p.psfFlux - p.r_psfFlux))
                       / p.psfFluxErr),
                   max(abs((f.psfDiffFlux - trueTrend) / trueErrorScale - p.psfDiffFlux) / p.psfFluxErr),
                   stddev(trueTrend / f.r_psfFlux) filter (f.r_psfMag < 20 and trueBlend = 0),
                   stddev(ln(f.trueU / p.trueU)), avg((trueBlend > 0)::int),
                   regr_slope(trueTrend / f.r_psfFlux, trueBlend * ln(seeing / 1.05)) filter (f.r_psfMag < 21)
            from ({faulty}) f join ({plain}) p using (objectId, visit)
                join {DuckDb.Quote(folder["faulty/public_parquet/ccd_visit.parquet"])}
                on visit = visitId and f.detector = detectorId
            where f.band = 'r'
            """
        )[0];
        Assert.That(figures[..2], Is.All.LessThan(0.01));
        Assert.That(figures[2..], Is.EqualTo(new[] { 0.02, 0.2, 0.15, 1 }).Within(25).Percent);
        Assert.That(
            DuckDb.Query($"select name from parquet_schema({Partitions(folder["plain"])})").Select(row => row[0]),
            Has.Some.EqualTo("trueU").And.None.AnyOf("trueTrend", "trueBlend")
        );
    }

    [Test]
    public void FaultsComeAtTheAskedRates()
    {
        var options = new SimulationOptions
        {
            Objects = 2000,
            Epochs = 5,
            OutlierFraction = 0.1,
            VariableFraction = 0.2,
            FlaggedFraction = 0.05,
        };
        options.Miscalibration = 0;
        string flagged = string.Join(" or ", Survey.Flags);
        object?[] rates = DuckDb.Query(
            $"""
            select avg(trueVariable::int), avg(({flagged})::int), max(abs(trueU - 1)),
                   avg((abs(psfDiffFlux / psfDiffFluxErr) > 8)::int) filter (not (trueVariable or {flagged}))
            from ({Measurements(Simulate("faults", options))})
            """
        )[0];

        // An outlier lies beyond its own width with probability 0.317.
        Assert.That(rates, Is.EqualTo(new[] { 0.2, 0.05, 0, 0.0317 }).Within(10).Percent);
    }

    [Test]
    public void ObjectsLieInTheirPartitionInOrder()
    {
        List<object?[]> rows = DuckDb.Query(
            "select _healpix_29, coord_ra, coord_dec, Npix from (select *, regexp_extract(filename, 'Npix=(\\d+)', "
                + "1)::bigint Npix "
                + "from "
                + $"read_parquet({Partitions(Simulate("sky", new SimulationOptions { Objects = 50, Epochs = 1 }))}, "
                + "filename = true))"
        );
        Assert.That(rows.Select(row => row[0]), Is.Ordered.And.Unique.And.Exactly(50).Items);
        Assert.That(
            rows.Select(row => Healpix.PixelOf(29, (double)row[1]!, (double)row[2]!)),
            Is.EqualTo(rows.Select(row => row[0]))
        );
        Assert.That(rows.Select(row => (long)row[0]! >> 42), Is.EqualTo(rows.Select(row => row[3])));
    }

    [Test]
    public void TheFlatTableHoldsTheSameMeasurementsShuffled()
    {
        var options = new SimulationOptions
        {
            Objects = 70,
            Epochs = 3,
            VariableFraction = 0.5,
            FlaggedFraction = 0.1,
        };
        const string Columns = "objectId, visit, detector, band, psfFlux, psfDiffFluxErr, pixelFlags_cr, trueU";
        string nested = $"select {Columns} from ({Measurements(Simulate("nested", options))})";
        options.Layout = SurveyLayout.Flat;
        string flat = $"select {Columns} from {DuckDb.Quote(Simulate("flat", options) + "/forced_source.parquet")}";

        Assert.That(DuckDb.Query(flat + " order by all"), Is.EqualTo(DuckDb.Query(nested + " order by all")));
        Assert.That(DuckDb.Count($"select count(distinct objectId) from ({flat} limit 18)"), Is.GreaterThan(9));
    }

    [Test]
    public void TheSeedDecidesEveryByte()
    {
        byte[][] Bytes(string name, int seed) =>
            [
                .. Directory
                    .GetFiles(
                        Simulate(
                            name,
                            new SimulationOptions
                            {
                                Objects = 40,
                                Epochs = 2,
                                Seed = seed,
                            }
                        ),
                        "*.parquet",
                        SearchOption.AllDirectories
                    )
                    .Order()
                    .Select(File.ReadAllBytes),
            ];
        byte[][] first = Bytes("one", 1);
        Assert.That(Bytes("again", 1), Is.EqualTo(first));
        Assert.That(Bytes("two", 2), Is.Not.EqualTo(first));
    }

    [Test]
    public void TheWideCatalogHasAsManyLeavesAsDp1()
    {
        string survey = Simulate(
            "wide",
            new SimulationOptions
            {
                Objects = 1,
                Epochs = 1,
                AsWideAsDp1 = true,
            }
        );
        Assert.That(DuckDb.Count($"select count(*) from parquet_metadata({Partitions(survey)})"), Is.EqualTo(1335));
    }

    [Test]
    public void OnlyAnEarlierSimulationIsReplacedAndOnlyOnRequest()
    {
        var options = new SimulationOptions { Objects = 4, Epochs = 1 };
        string survey = Simulate("replaced", options);
        Assert.That(
            () => Simulate("replaced", options),
            Throws.TypeOf<UncleValException>().With.Message.Contains("overwrite option")
        );

        File.WriteAllText(survey + "/notes.txt", "mine");
        options.Overwrite = true;
        options.Objects = 2;
        Assert.That(DuckDb.Count($"select count(*) from {Partitions(Simulate("replaced", options))}"), Is.EqualTo(2));
        Assert.That(File.Exists(survey + "/notes.txt"));
        Assert.That(
            () => Simulate("replaced/object_lc", options),
            Throws.TypeOf<UncleValException>().With.Message.Contains("not a simulated")
        );
    }

    [Test]
    public void CancellingLeavesNothing()
    {
        using var empty = new TempFolder();
        Assert.That(
            () =>
                SurveyWriter.Write(
                    empty["survey"],
                    new SimulationOptions(),
                    null,
                    new CancellationToken(canceled: true)
                ),
            Throws.InstanceOf<OperationCanceledException>()
        );
        Assert.That(Directory.GetFileSystemEntries(empty.Path), Is.Empty);
    }

    private static string Partitions(string survey) => DuckDb.Quote(survey + "/object_lc/dataset/*/*/*.parquet");

    private static string Measurements(string survey, bool hasSystematics = false)
    {
        IEnumerable<string> nested = Dp1Schema
            .Measurements(nested: true, hasSystematics)
            .Select(c => $"unnest({c.Nest}.{c.Name}) as {c.Name}");
        return $"select * exclude ({Dp1Schema.Nest}), {string.Join(", ", nested)} from {Partitions(survey)}";
    }

    private string Simulate(string name, SimulationOptions options)
    {
        SurveyWriter.Write(folder[name], options.Validated(), null, CancellationToken.None);
        return folder[name];
    }
}
