using UncleVal.Cli.Text;

namespace UncleVal.Cli.Tests;

public class ControlCharactersTests
{
    private const string Controls = "\e[2J\a\u009b\u202e";
    private const string Escaped = @"\u001b[2J\u0007\u009b\u202e";

    [Test]
    public void OnlyControlsAreEscaped()
    {
        Assert.That(ControlCharacters.Escape($"χ² é{Controls}\r\n"), Is.EqualTo($@"χ² é{Escaped}\u000d\u000a"));
        Assert.That(
            ControlCharacters.EscapeEachLine("a\rb\nc").Split(Environment.NewLine),
            Is.EqualTo(new[] { @"a\u000db", "c" })
        );
    }

    [TestCase($"id,band,flux,fluxErr\n1,g{Controls},5,1\n1,g{Controls},6,1\n", 0, TestName = "InAResult")]
    [TestCase($"id,band,x{Controls}\n1,g,5\n", 1, TestName = "InAnError")]
    public void AFilesControlsDoNotReachTheTerminal(string table, int exitCode)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder[$"a{Controls}.csv"], table);
        Command run = Command.Uncleval("inspect", folder[$"a{Controls}.csv"]);

        Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Error);
        Assert.That(run.Output + run.Error, Does.Contain(Escaped));
        Assert.That((run.Output + run.Error).Where(char.IsControl), Is.All.EqualTo('\n'));
    }
}
