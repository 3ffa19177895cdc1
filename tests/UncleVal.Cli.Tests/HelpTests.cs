using System.CommandLine;
using System.CommandLine.Parsing;
using UncleVal.Cli.Help;

namespace UncleVal.Cli.Tests;

public class HelpTests
{
    private const int StandardTerminal = 79;

    private static IEnumerable<string> Commands() => Root().Subcommands.Select(command => command.Name);

    [TestCaseSource(nameof(Commands))]
    public void TheShortHelpFitsAScreenAndHasTwoExamplesThatParse(string name)
    {
        string[] lines = HelpText.Short(Named(name), StandardTerminal).Split(Environment.NewLine);
        Assert.That(lines, Has.Length.AtMost(40));

        string[] examples = [.. lines.Where(line => line.StartsWith($"  uncleval {name}", StringComparison.Ordinal))];
        Assert.That(examples, Has.Length.EqualTo(2));
        foreach (string example in examples)
        {
            string[] words = [.. CommandLineParser.SplitCommandLine(example.Split(" > ")[0]).Skip(1)];
            Assert.That(Runner.Parse(words).Errors, Is.Empty, example);
        }
    }

    [TestCaseSource(nameof(Commands))]
    public void TheFullHelpListsEveryOptionOnce(string name)
    {
        IEnumerable<string> listed = HelpText
            .Full(Named(name), StandardTerminal)
            .Split(Environment.NewLine)
            .Where(line => line.StartsWith("  --", StringComparison.Ordinal))
            .Select(line => line.Trim().Split(' ')[0]);
        IEnumerable<Option> options = Named(name).Options.Where(option => !option.Hidden);
        Assert.That(listed, Is.EquivalentTo(options.Select(option => option.Name)));
    }

    [TestCase("train --help", false)]
    [TestCase("help train", false)]
    [TestCase("train --seed x --help-all", true)]
    public void HelpIsPrintedWhateverTheLineLacks(string line, bool isFull)
    {
        string help = Testing.Command.Uncleval(line.Split(' ')).Succeeded().Output;
        Assert.That(help, Does.Contain("Usage: uncleval train CATALOG --out MODEL.zip"));
        Assert.That(help.Contains("--learning-rate", StringComparison.Ordinal), Is.EqualTo(isFull));
    }

    private static System.CommandLine.Command Root() => Runner.Parse([]).RootCommandResult.Command;

    private static System.CommandLine.Command Named(string name) =>
        Root().Subcommands.Single(command => command.Name == name);
}
