namespace UncleVal.Cli.Tests;

public class TerminalTests
{
    [Test]
    public void ANoteOfWhatWasAssumedIsPrintedOnceWithTheToolsFlag()
    {
        using var folder = new TempFolder();
        IEnumerable<string> rows = Enumerable.Range(0, 600).Select(i => $"{i / 20},g,{1000 + i * 7 % 11},3");
        File.WriteAllLines(folder["curves.csv"], ["id,band,flux,fluxErr", .. rows]);

        Command run = Command.Uncleval("evaluate", folder["curves.csv"], "--split", "all").Succeeded();

        Assert.That(run.Error.Split('\n'), Has.One.StartsWith("note: ").And.Contains("--flux-unit"));
    }
}
