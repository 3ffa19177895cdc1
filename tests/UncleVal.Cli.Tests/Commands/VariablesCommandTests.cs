namespace UncleVal.Cli.Tests.Commands;

public sealed class VariablesCommandTests : DetrendAndVariablesFixture
{
    [TestCase("csv")]
    [TestCase("parquet")]
    public void TheTableHasARowForEachObjectWithTheVariableFirstAndTheShortCurveUntested(string format)
    {
        string table = $"table.{format}";

        Command run = Tool.Run("variables", Folder["field.csv"], "--out", Folder[table]).Succeeded();

        List<object?[]> rows = DuckDb.Query($"select objectId, isTested, isVariable, pValue from {Sql(table)}");
        Assert.That(rows.Select(row => row[0]), Is.Unique.And.Exactly(Stars).Items);
        Assert.That(rows[0][..3], Is.EqualTo(new object[] { Variable, true, true }));
        Assert.That(rows[1..^1].Select(row => row[2]), Is.All.False);
        Assert.That(rows[^1], Is.EqualTo(new object?[] { ShortCurve, false, null, null }));
        Assert.That(run.Output, Does.Contain($"1 of {Stars - 1} tested").And.Contain($"{Variable}"));
    }

    [TestCase("train", "--out")]
    [TestCase("detrend", "--save-model")]
    public void WithAModelAStarIsAsSignificantAloneAsInItsFieldAndOneOfNoValuesHasARow(string command, string option)
    {
        string model = Folder[$"{command}.zip"];
        string[] lines = File.ReadAllLines(Folder["field.csv"]);
        File.WriteAllLines(
            Folder["few.csv"],
            [
                lines[0],
                .. lines.Where(line => line.StartsWith($"{Variable},", StringComparison.Ordinal)),
                "7,r,60000,NaN,NaN,",
            ]
        );
        string[] copy = command == "detrend" ? ["--out", Folder["copy.csv"]] : [];
        Tool.Run([command, Folder["field.csv"], option, model, .. copy]).Succeeded();
        List<object?[]> Search(string catalog)
        {
            string table = $"{command}-{catalog}";
            Tool.Run("variables", Folder[catalog], "--model", model, "--out", Folder[table]).Succeeded();
            return DuckDb.Query($"select objectId, significance, untestedReason from {Sql(table)}");
        }

        List<object?[]> few = Search("few.csv");

        Assert.That(few[0], Is.EqualTo(Search("field.csv")[0]));
        Assert.That(few[1], Is.EqualTo(new object?[] { 7L, null, "no usable measurement" }));
    }

    [Test]
    public void AFileIsReplacedOnlyOnRequestAndTheInputNever()
    {
        string input = Folder["field.csv"];
        string taken = Folder["taken.csv"];
        string original = File.ReadAllText(input);
        File.WriteAllText(taken, "mine");

        Command refused = Tool.Run("variables", input, "--out", taken);
        Command ontoInput = Tool.Run("variables", input, "--out", input, "--overwrite");

        Assert.That(new[] { refused.ExitCode, ontoInput.ExitCode }, Has.None.Zero);
        Assert.That(refused.Error, Does.Contain("--overwrite"));
        Assert.That(File.ReadAllText(taken), Is.EqualTo("mine"));
        Assert.That(File.ReadAllText(input), Is.EqualTo(original));
        Tool.Run("variables", input, "--out", taken, "--overwrite").Succeeded();
        Assert.That(File.ReadAllLines(taken), Has.Length.EqualTo(Stars + 1));
    }

    [Test]
    [Long]
    public void TwoRanksGiveTheSameTable()
    {
        Tool.Run("variables", Survey, "--out", Folder["alone.csv"]).Succeeded();
        Command job = RunOnTwoRanks("variables", Survey, "--out", Folder["ranks.csv"]).Succeeded();

        Assert.That(File.ReadAllLines(Folder["ranks.csv"]), Is.EqualTo(File.ReadAllLines(Folder["alone.csv"])));
        Assert.That(job.Output.Split('\n'), Has.One.Contains("of 600 tested"));
    }
}
