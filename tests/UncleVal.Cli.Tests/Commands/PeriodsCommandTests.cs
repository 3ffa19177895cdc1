namespace UncleVal.Cli.Tests.Commands;

public sealed class PeriodsCommandTests : IDisposable
{
    private const double Period = 1.618;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestCase("mjd", true)]
    [TestCase("hmjd", false)]
    [TestCase("time", false)]
    public void OneCurveGetsItsPeriodAndItsTimesAreCorrectedOnlyIfTheyAreNotYet(string timeColumn, bool isCorrected)
    {
        string input = Write($"{timeColumn}.csv", Lines("a", 40), timeColumn);
        string table = folder[$"{timeColumn}.parquet"];

        Command run = Tool.Run("periods", input, "--out", table).Succeeded();

        object?[] row = DuckDb
            .Query(
                "select period, areTimesCorrected, amplitude_r, periodErr, periodFalseAlarm, periodConfidence "
                    + $"from {DuckDb.Quote(table)}"
            )
            .Single();
        Assert.That(row[0], Is.EqualTo(Period).Within(2e-3));
        Assert.That(row[1], Is.EqualTo(isCorrected));
        Assert.That(row[2], Is.EqualTo(0.4).Within(0.03));
        Assert.That(run.Output, Does.StartWith("1 of 1 searched objects are periodic"));
    }

    [Test]
    public void EveryObjectGetsARowAndTheReportKeepsItsNameText()
    {
        string input = Write("field.csv", [.. Lines("<b>", 40), .. Lines("short", 4), "empty,r,60000,,,10,20"]);

        Tool.Run("periods", input, "--out", folder["field-periods.csv"], "--report", folder["field.html"]).Succeeded();

        List<object?[]> rows = DuckDb.Query(
            "select objectId, period is null, noPeriodReason like 'too few%' "
                + $"from {DuckDb.Quote(folder["field-periods.csv"])}"
        );
        Assert.That(rows.Select(row => row[0]), Is.EquivalentTo(new[] { "<b>", "empty", "short" }));
        Assert.That(rows.Skip(1).SelectMany(row => row[1..]), Has.All.True);
        Assert.That(
            File.ReadAllText(folder["field.html"]),
            Does.Contain("&lt;b&gt;: ").And.Contain("<svg").And.Not.Contain("<b>")
        );
    }

    [Test]
    public void AWrongDateAndAWrongRangeAreRefusedWithTheirCause()
    {
        string input = Write("wrong.csv", [.. Lines("a", 40), "a,r,6000.5,18,0.01,10,20"]);

        Command date = Tool.Run("periods", input, "--out", folder["no.csv"]);
        Command range = Tool.Run("periods", input, "--out", folder["no.csv"], "--min-period", "2", "--max-period", "1");

        Assert.That((date.ExitCode, range.ExitCode), Is.EqualTo((1, 2)));
        Assert.That(date.Error, Does.Contain("MJD 6000.5").And.Contain("wrong date"));
        Assert.That(range.Error, Does.Contain("--min-period must be below --max-period"));
        Assert.That(folder["no.csv"], Does.Not.Exist);
    }

    [Test]
    public void TwoRanksWriteTheSameTableAsOne()
    {
        string mpi = Needs.Program("mpiexec.hydra");
        Directory.CreateDirectory(folder["stars"]);
        foreach (int star in Enumerable.Range(0, 4))
            Write($"stars/{star}.csv", Lines($"s{star}", 8 + (10 * star)));
        string[] arguments = ["periods", folder["stars"], "--out"];

        Tool.Run([.. arguments, folder["one.csv"]]).Succeeded();
        Command
            .Run(mpi, ["-n", "2", "dotnet", Repository.Program("UncleVal.Cli"), .. arguments, folder["two.csv"]])
            .Succeeded();

        Assert.That(
            File.ReadAllLines(folder["two.csv"]),
            Has.Length.EqualTo(5).And.EqualTo(File.ReadAllLines(folder["one.csv"]))
        );
    }

    private static IEnumerable<string> Lines(string id, int count)
    {
        var random = new Random(count);
        foreach (int night in Enumerable.Range(0, count))
        {
            double time = 60_000 + (3 * night) + (2 * random.NextDouble());
            double magnitude = 18 + (0.2 * double.SinPi(2 * time / Period)) + (0.01 * SyntheticSurvey.Normal(random));
            yield return FormattableString.Invariant($"{id},r,{time:F5},{magnitude:F4},0.01,10,20");
        }
    }

    private string Write(string name, IEnumerable<string> lines, string timeColumn = "mjd")
    {
        File.WriteAllLines(folder[name], [$"id,band,{timeColumn},mag,mag_err,ra,dec", .. lines]);
        return folder[name];
    }
}
