using System.Text.Json;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Tests;

public sealed class ModelFindingsTests
{
    [TestCase(1.23456, 0.0412, "1.23 ± 0.04")]
    [TestCase(1.23456, 0.0123, "1.235 ± 0.012")]
    [TestCase(43.14, 4.2, "43 ± 4")]
    [TestCase(1.23456, double.NaN, "1.23")]
    public void AValueEndsWhereItsUncertaintyBegins(double value, double uncertainty, string expected) =>
        Assert.That(NumberText.WithUncertainty(value, uncertainty), Is.EqualTo(expected));

    [TestCase(0.001999, "0.0020")]
    [TestCase(0.0996, "0.10")]
    [TestCase(2291, "2,300")]
    public void TwoDigitsAreTwo(double value, string expected) =>
        Assert.That(NumberText.Significant(value, digits: 2), Is.EqualTo(expected));

    [Test]
    public void EachBandsErrorsAreJudgedInWords()
    {
        TrainingSummary summary = SummaryOf(
            """
            {
              "errorFactors": [
                { "band": "g", "value": 1.3, "uncertainty": 0.03 },
                { "band": "r", "value": 0.5, "uncertainty": 0.01 },
                { "band": "i", "value": 0.98, "uncertainty": 0.03 }
              ],
              "quantities": [{ "name": "floor", "unit": "mag", "band": "g", "value": 2e-11 }]
            }
            """
        );
        Assert.That(
            ModelFindings.Of(summary),
            Is.EqualTo([
                "The typical reported error is too small by a factor of 1.30 ± 0.03 in g; too large by a factor of "
                    + "2.00 ± 0.04 in r; right within the uncertainty, with a factor of 0.98 ± 0.03 in i.",
                "The model has no error floor.",
            ])
        );
    }

    [TestCase(1.4, 1000, true)]
    [TestCase(1.4, 20, false)]
    [TestCase(1.05, 100_000, false)]
    public void AModelThatLeavesTheWidthsWrongSaysSo(double after, int residuals, bool isWrong)
    {
        var figures = new
        {
            ValidationWidths = new[]
            {
                new
                {
                    Band = "g",
                    After = after,
                    Count = residuals,
                },
            },
        };
        IEnumerable<string> findings = ModelFindings.Of(SummaryOf(JsonSerializer.Serialize(figures)));
        Assert.That(findings, isWrong ? Has.One.Contains("still wrong in g") : Is.Empty);
    }

    [Test]
    public void TheNextCommandReadsTheCatalogInTheSameWay()
    {
        var command = new System.CommandLine.Command("train");
        var catalog = new CatalogArguments(command);
        string[] words = ["my data/*.csv", "--column", "id=star", "--column", "mag=m", "--bands", "g", "r"];
        Assert.That(
            catalog.Repeat(command.Parse(words)),
            Is.EqualTo(["my data/*.csv", "--bands", "g,r", "--column", "id=star", "--column", "mag=m"])
        );
        Assert.That(ShellWords.Quote("my data/*.csv"), Does.Match("""^['"]my data/\*\.csv['"]$"""));
    }

    private static TrainingSummary SummaryOf(string json) =>
        JsonSerializer.Deserialize<TrainingSummary>(json, JsonSerializerOptions.Web)!;
}
