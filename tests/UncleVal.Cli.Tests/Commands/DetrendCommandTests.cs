namespace UncleVal.Cli.Tests.Commands;

public sealed class DetrendCommandTests : DetrendAndVariablesFixture
{
    [TestCase("csv")]
    [TestCase("parquet")]
    public void TheCopyGainsDetrendedMagnitudesAndKeepsTheRest(string format)
    {
        string input = $"field.{format}";
        string copy = $"copy.{format}";

        Command run = Tool.Run("detrend", Folder[input], "--out", Folder[copy]).Succeeded();

        Assert.That(run.Output, Does.Contain("zero point"));
        Assert.That(
            DuckDb.Query(
                $"select * exclude (mag_detrended, mag_err_detrended, mag_err_white, mag_residual) from {Sql(copy)}"
            ),
            Is.EqualTo(DuckDb.Query($"from {Sql(input)}"))
        );
        object?[] bright = DuckDb.Query(
            $"""
            select avg(before), avg(after), max(abs(shift)) from (
                select stddev(mag) / avg(mag_err) as before, stddev(mag_detrended) / avg(mag_err) as after,
                       avg(mag_detrended - mag) as shift
                from {Sql(copy)} where id not in ({Variable}, {ShortCurve}) group by id having avg(mag) < 19)
            """
        )[0];
        object? errorScale = DuckDb.Query($"select median(mag_err_detrended / mag_err) from {Sql(copy)}")[0][0];

        object?[] residuals = DuckDb.Query(
            $"""
            select regr_slope(mag_residual, pull), corr(mag_residual, pull), max(mag_err_white / mag_err_detrended)
            from (select *, (mag_detrended - median(mag_detrended) over (partition by id)) / mag_err_detrended as pull
                  from {Sql(copy)} where id not in ({Variable}, {ShortCurve}))
            """
        )[0];
        Assert.That(residuals, Is.All.EqualTo(1).Within(0.03));

        // The field's noise is 1.3 times its reported errors.
        Assert.That(bright[0], Is.GreaterThan(5));
        Assert.That(bright[1], Is.EqualTo(1.3).Within(0.1));
        Assert.That(bright[2], Is.LessThan(0.005));
        Assert.That(errorScale, Is.EqualTo(1.3).Within(0.1));
    }

    [Test]
    public void AFileIsReplacedOnlyOnRequestAndTheInputNever()
    {
        string input = Folder["field.csv"];
        string taken = Folder["taken.csv"];
        string original = File.ReadAllText(input);
        File.WriteAllText(taken, "mine");

        Command[] refused =
        [
            Tool.Run("detrend", input, "--out", taken),
            Tool.Run("detrend", input, "--out", Folder["free.csv"], "--save-model", taken),
            Tool.Run("detrend", input, "--out", input, "--overwrite"),
        ];

        Assert.That(refused.Select(run => run.ExitCode), Is.All.EqualTo(1));
        Assert.That(refused[0].Error, Does.Contain("--overwrite"));
        Assert.That(File.ReadAllText(taken), Is.EqualTo("mine"));
        Assert.That(File.ReadAllText(input), Is.EqualTo(original));
        Tool.Run("detrend", input, "--out", taken, "--overwrite").Succeeded();
        Assert.That(File.ReadLines(taken).First(), Does.Contain("mag_detrended,mag_err_detrended"));
    }

    [Test]
    public void ScoringWithTheSavedModelGivesTheSameCopy()
    {
        string input = Folder["field.csv"];
        Tool.Run("detrend", input, "--out", Folder["first.csv"], "--save-model", Folder["model.zip"]).Succeeded();
        Tool.Run("score", input, "--out", Folder["second.csv"], "--model", Folder["model.zip"]).Succeeded();
        Assert.That(File.ReadAllText(Folder["second.csv"]), Is.EqualTo(File.ReadAllText(Folder["first.csv"])));
    }

    [Test]
    [Long]
    public void OneThreadAndTwoRanksGiveTheSameCopy()
    {
        List<object?[]> Values(string copy) =>
            DuckDb.Query(
                $"""
                select objectId, unnest(objectForcedSource.psfFlux_detrended),
                       unnest(objectForcedSource.psfFluxErr_detrended)
                from {Sql(copy + "/object_lc/dataset/*/*/*.parquet")} order by all
                """
            );

        Tool.Run("detrend", Survey, "--out", Folder["threads"]).Succeeded();
        List<object?[]> expected = Values("threads");
        Assert.That(expected, Has.Count.EqualTo(600 * 10 * 6));

        RunOnOneThread("detrend", Survey, "--out", Folder["thread"]).Succeeded();
        Assert.That(Values("thread"), Is.EqualTo(expected));

        Command job = RunOnTwoRanks("detrend", Survey, "--out", Folder["ranks"]).Succeeded();
        Assert.That(Values("ranks"), Is.EqualTo(expected));
        Assert.That(job.Output.Split('\n'), Has.One.Contains("zero point"));
    }
}
