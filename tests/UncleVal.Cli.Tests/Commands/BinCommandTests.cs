namespace UncleVal.Cli.Tests.Commands;

public sealed class BinCommandTests
{
    private readonly TempFolder folder = new();

    private string Survey => folder["survey"];

    [OneTimeSetUp]
    public void Simulate() =>
        Tool.Run([
                "simulate",
                "--out",
                Survey,
                "--objects",
                "300",
                "--epochs",
                "120",
                "--per-night",
                "4",
                "--days-apart",
                "20",
                "--own-noise",
                "0.35",
                "--slow-noise",
                "1",
                "--systematics",
                "1",
                "--flat",
            ])
            .Succeeded();

    [OneTimeTearDown]
    public void RemoveFiles() => folder.Dispose();

    [TestCase("1", 30, 4)]
    [TestCase("100", 6, 20)]
    public void MeansScatterAsTheirErrorsSay(string days, int bins, int measurements)
    {
        string table = folder[$"bins-{days}.csv"];

        Command run = Tool.Run("bin", Survey, "--bands", "g,r", "--days", days, "--out", table).Succeeded();

        object?[] found = DuckDb.Query(
            $"""
            select count(*) / 600, median(measurements), 1.4826 * median(abs(flux - mean) / fluxErr / sqrt(1 - share))
            from (select *, sum(flux / fluxErr^2) over own / sum(1 / fluxErr^2) over own as mean,
                         1 / fluxErr^2 / sum(1 / fluxErr^2) over own as share
                  from '{table}' window own as (partition by objectId, band))
            """
        )[0];
        Assert.That(found[0], Is.InRange(bins, bins + 1));
        Assert.That(found[1], Is.EqualTo(measurements));
        Assert.That(found[2], Is.EqualTo(1).Within(0.08));
        Assert.That(run.Output, Does.Contain("white noise").And.Contain("by 1/√N"));
    }

    [Test]
    public void ASavedDetrendingGivesTheSameMeansAndSaysWhenItsVisitsAreOthers()
    {
        string model = folder["detrending.zip"];
        Tool.Run("detrend", Survey, "--bands", "g", "--out", folder["copy"], "--save-model", model).Succeeded();
        Tool.Run("bin", Survey, "--bands", "g", "--days", "1", "--out", folder["afresh.csv"]).Succeeded();
        Tool.Run("bin", Survey, "--bands", "g", "--days", "1", "--out", folder["saved.csv"], "--model", model)
            .Succeeded();
        Assert.That(File.ReadAllText(folder["saved.csv"]), Is.EqualTo(File.ReadAllText(folder["afresh.csv"])));

        // The other survey's visits are on other nights, but for the first.
        Tool.Run("simulate", "--out", folder["other"], "--objects", "20", "--days-apart", "21", "--flat").Succeeded();
        string[] score = ["score", folder["other"], "--bands", "g", "--model", model, "--out", folder["scored"]];
        Assert.That(Tool.Run([.. score, "--strict"]).Error, Does.Contain("knows the visits of only"));
        Assert.That(Path.Exists(folder["scored"]), Is.False);
        Assert.That(Tool.Run(score).Succeeded().Output, Does.Contain("are on visits that the model does not know"));
    }

    [Test]
    public void TheLengthOfABinMustBePositive([Values("0", "-1", "NaN")] string days) =>
        Assert.That(Tool.Run("bin", Survey, $"--days={days}", "--out", folder["bad.csv"]).ExitCode, Is.EqualTo(2));

    [Test]
    public void CurvesWithoutTimesAreRefused()
    {
        File.WriteAllText(folder["timeless.csv"], "id,band,flux,fluxErr\n1,g,10,1\n1,g,11,1\n");
        Command run = Tool.Run("bin", folder["timeless.csv"], "--days", "1", "--out", folder["none.csv"]);
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain("only by their times"));
    }
}
