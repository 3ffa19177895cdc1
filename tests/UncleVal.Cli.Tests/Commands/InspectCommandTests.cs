using System.Text.Json;

namespace UncleVal.Cli.Tests.Commands;

public class InspectCommandTests
{
    private static string Dialect(string name) =>
        Repository.PathOf("tests/UncleVal.Catalogs.Tests/Conventions/Surveys/dialects/" + name);

    [TestCase("--zero-point 25", "counts.csv", null, 505797.7)]
    [TestCase("--flux-unit mJy --survey asas-sn --bands G,R", "millijansky.csv", "ASAS-SN", 596446.3)]
    public void TheJsonNamesTheSurveyAndTheMedianFlux(string options, string name, string? survey, double flux)
    {
        Command run = Tool.Run(["inspect", .. options.Split(' '), Dialect(name), "--json"]).Succeeded();

        using var json = JsonDocument.Parse(run.Output);
        Assert.That(json.RootElement.GetProperty("survey").GetString(), Is.EqualTo(survey));
        Assert.That(json.RootElement.GetProperty("medianFlux").GetDouble(), Is.EqualTo(flux).Within(0.01).Percent);
        Assert.That(json.RootElement.GetProperty("medianFluxErr").GetDouble(), Is.Positive);
    }

    [Test]
    public void AMisreadUnitIsSeenAtOnce()
    {
        Command run = Tool.Run("inspect", Dialect("millijansky.csv")).Succeeded();

        Assert.That(run.Output, Does.Contain("nJy is assumed").And.Contain("AB magnitude 32.0"));
        Assert.That(run.Error, Does.Contain("warning:").And.Contain("--flux-unit"));
    }
}
