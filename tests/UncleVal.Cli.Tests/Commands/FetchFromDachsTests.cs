namespace UncleVal.Cli.Tests.Commands;

/// <summary>A real TAP server, loaded with a simulated survey. DuckDB says what each fetch must hold.</summary>
public sealed class FetchFromDachsTests
{
    private const string Measured =
        "visit, detector, band, psfFlux, psfFluxErr, psfDiffFlux, psfDiffFluxErr, psfFlux_flag, psfDiffFlux_flag, "
        + "pixelFlags_bad, pixelFlags_cr, pixelFlags_saturated, pixelFlags_suspect";

    private TempFolder folder;
    private string service;
    private string inCone;
    private string[] cone;

    private string Objects => Parquet("survey/object.parquet");

    private string Sources => Parquet("survey/forced_source.parquet");

    [OneTimeSetUp]
    public void LoadTheServer()
    {
        folder = new TempFolder();
        service = Environment.GetEnvironmentVariable("UNCLEVAL_TAP_URL") ?? "";
        Needs.That(service.Length > 0, "Needs a TAP server: export UNCLEVAL_TAP_URL=$(.ci/tap-server start).");
        Tool.Run(
                "simulate",
                "--out",
                folder["survey"],
                "--flat",
                "--objects",
                "400",
                "--epochs",
                "8",
                "--flagged",
                "0.05"
            )
            .Succeeded();
        Load("dp1.Object", $"select objectId, coord_ra, coord_dec, columns('_psfMag|_extendedness') from {Objects}");
        Load("dp1.ForcedSource", $"select objectId, {Measured} from {Sources}");
        Load(
            "dp2.DiaObject",
            "select objectId diaObjectId, coord_ra ra, coord_dec \"dec\", "
                + $"columns('(.)_psfFlux$') as \"\\1_scienceFluxMean\" from {Objects}"
        );
        Load("dp2.ForcedSourceOnDiaObject", $"select objectId diaObjectId, {Measured} from {Sources}");
        string visits = $"select * rename (detectorId as detector) from {Parquet("survey/ccd_visit.parquet")}";
        Load("dp1.CcdVisit", visits);
        Load("dp2.VisitDetector", visits);

        // A cone around the first object whose edge passes between the 300th and the 301st nearest.
        object?[] centre = DuckDb.Query(
            $"select coord_ra::text, coord_dec::text from {Objects} order by objectId limit 1"
        )[0];
        string arcsec =
            $"3600 * degrees(2 * asin(sqrt(sin(radians(coord_dec - ({centre[1]})) / 2) ^ 2 + "
            + $"cos(radians(coord_dec)) * cos(radians({centre[1]})) * sin(radians(coord_ra - {centre[0]}) / 2) ^ 2)))";
        string radius = (string)
            DuckDb.Query($"select avg(d)::text from (select {arcsec} d from {Objects} order by d limit 2 offset 299)")[
                0
            ][0]!;
        cone = ["--cone", (string)centre[0]!, (string)centre[1]!, radius];
        inCone = $"objectId in (select objectId from {Objects} where {arcsec} < {radius})";
    }

    [OneTimeTearDown]
    public void DeleteTheFiles() => folder.Dispose();

    [Test]
    public void AConeIsFetchedInPiecesThenTrainedOnAndScored()
    {
        Fetch("cone", [.. cone, "--max-rows", "10000"]).Succeeded();
        string fetched = Parquet("cone/forced_source.parquet");
        Assert.That(DuckDb.Count($"select count(*) from {fetched}"), Is.EqualTo(300 * 48));
        Assert.That(
            DuckDb.Count(
                $"select count(*) from (select objectId, {Measured} from {Sources} where {inCone} "
                    + $"except select * exclude (midpointMjdTai) from {fetched})"
            ),
            Is.Zero
        );
        Assert.That(
            DuckDb.Query($"describe from {fetched}").Select(row => row[0]),
            Is.EqualTo($"objectId, {Measured}, midpointMjdTai".Split(", "))
        );
        Assert.That(DuckDb.Count($"select count(*) from {Parquet("cone/object.parquet")}"), Is.EqualTo(300));
        Assert.That(
            DuckDb.Count(
                $"select count(*) from {fetched} f join {Parquet("cone/ccd_visit.parquet")} v "
                    + "on f.visit = v.visitId and f.detector = v.detector and f.midpointMjdTai = v.expMidptMJD"
            ),
            Is.EqualTo(300 * 48)
        );

        Tool.Run("train", folder["cone"], "--out", folder["model.zip"], "--seed", "1").Succeeded();
        Tool.Run("score", folder["cone"], "--model", folder["model.zip"], "--out", folder["scored"]).Succeeded();
        string misfits =
            "sqrt(avg(ln(s.psfFluxErr_corrected / s.psfFluxErr / t.trueU) ^ 2)), sqrt(avg(ln(t.trueU) ^ 2)), "
            + "count(s.psfFluxErr_corrected)";
        object?[] score = DuckDb.Query(
            $"select {misfits} from {Parquet("scored/forced_source.parquet")} s join {Sources} t using (objectId, "
                + "visit)"
        )[0];
        Assert.That(score[2], Is.EqualTo(300 * 48));
        Assert.That(
            score[0],
            Is.LessThan((double)score[1]! / 2),
            "The corrected errors must be much nearer the truth than the reported ones."
        );
    }

    [Test]
    public void AConeOfDp2sDiaObjectsIsACatalog()
    {
        Fetch("dia", [.. cone, "--dia", "--schema", "dp2"]).Succeeded();
        Assert.That(
            DuckDb.Count($"select count(r_scienceFluxMean) from {Parquet("dia/object.parquet")}"),
            Is.EqualTo(300)
        );
        Assert.That(
            DuckDb.Count($"select count(midpointMjdTai) from {Parquet("dia/forced_source.parquet")}"),
            Is.EqualTo(300 * 48)
        );

        // With this option a light curve counts only if the object table has been found and joined.
        Tool.Run("train", folder["dia"], "--out", folder["dia.zip"], "--require-object-properties").Succeeded();
    }

    [Test]
    public void AQueryIsWholeOrAnError()
    {
        Fetch("top.csv", "--query", "SELECT TOP 2 objectId FROM dp1.Object ORDER BY objectId").Succeeded();
        Assert.That(
            File.ReadLines(folder["top.csv"]).Skip(1),
            Is.EqualTo(
                DuckDb.Query($"select objectId::text from {Objects} order by objectId limit 2").Select(row => row[0])
            )
        );

        Command cut = Fetch("cut.parquet", "--query", "SELECT * FROM dp1.Object", "--max-rows", "100");
        Assert.That((cut.ExitCode, File.Exists(folder["cut.parquet"])), Is.EqualTo((1, false)));
        Assert.That(cut.Error, Does.Contain("cut the result short"));
    }

    [Test]
    public void TheServersOwnErrorIsShown()
    {
        Command run = Fetch("bad.parquet", "--query", "SELECT nonesuch FROM dp1.Object");
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain("No such field known").And.Contain("nonesuch"));
    }

    private Command Fetch(string output, params string[] arguments) =>
        Tool.Run(["fetch", "--service", service, "--out", folder[output], .. arguments]);

    private string Parquet(string name) => $"read_parquet({DuckDb.Quote(folder[name])})";

    private void Load(string table, string query)
    {
        DuckDb.Query($"copy ({query}) to {DuckDb.Quote(folder[table + ".csv"])}");
        Command
            .Run(
                "bash",
                "-c",
                "\"$0\" load \"$1\" < \"$2\"",
                Repository.PathOf(".ci/tap-server"),
                table,
                folder[table + ".csv"]
            )
            .Succeeded();
    }
}
