using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using UncleVal.Cli;

namespace UncleVal.Docs.Tests;

/// <summary>
/// A command line in a code block must parse. A synopsis, or a mention in the text, must name only options that exist.
/// </summary>
public sealed partial class CommandLineTests
{
    private static readonly RootCommand Root = AllCommands();

    [TestCaseSource(typeof(Page), nameof(Page.All))]
    public void EveryCommandLineParses(Page page) => Assert.That(Errors(page), Is.Empty);

    [TestCase("Run `uncleval calibrate`.", "calibrate")]
    [TestCase("Run `uncleval train --output`.", "--output")]
    [TestCase("    uncleval score CATALOG [--force]", "--force")]
    [TestCase("```sh\nmpiexec -n 2 uncleval train survey \\\n  --out a.zip --seed x\n```", "'x'")]
    [TestCase("```sh\ndotnet run --project src/UncleVal.Cli -- train survey   # no model\n```", "--out")]
    public void AMistakeIsFound(string text, string culprit) =>
        Assert.That(Errors(new Page("page.md", text)), Has.One.Contains(culprit));

    private static List<string> Errors(Page page) =>
        [
            .. page
                .Document.Descendants<CodeBlock>()
                .SelectMany(block => Errors(block.Lines.ToString(), isWhole: true)),
            .. page.Document.Descendants<CodeInline>().SelectMany(code => Errors(code.Content, isWhole: false)),
        ];

    private static IEnumerable<string> Errors(string code, bool isWhole) =>
        from call in Call().Matches(code.Replace("\\\n", " ", StringComparison.Ordinal))
        let line = call.Groups["arguments"].Value.Trim()
        from error in LineErrors(line, isWhole && !Placeholder().IsMatch(line))
        select $"uncleval {line}: {error}";

    private static IEnumerable<string> LineErrors(string line, bool isWhole)
    {
        string[] words = [.. CommandLineParser.SplitCommandLine(line.Replace('\'', '"'))];
        var command = words[0].StartsWith('-')
            ? Root
            : Root.Subcommands.FirstOrDefault(command => command.Name == words[0]);
        if (command is null)
            return ["no such command"];

        // The parser would take an unknown option for a catalog's path.
        IEnumerable<string> known = command
            .Options.Concat(Root.Options)
            .SelectMany(option => option.Aliases.Append(option.Name));
        string[] unknown =
        [
            .. OptionName().Matches(line).Select(name => name.Value).Except(known).Select(name => "no option " + name),
        ];
        return unknown.Length > 0 || !isWhole ? unknown : Root.Parse(words).Errors.Select(error => error.Message);
    }

    private static RootCommand AllCommands()
    {
        var root = new RootCommand();
        foreach (Type type in typeof(Runner).Assembly.GetTypes())
        {
            if (
                type.GetMethod("Create", Type.EmptyTypes) is { IsStatic: true } create
                && create.Invoke(null, null) is System.CommandLine.Command command
            )
            {
                root.Add(command);
            }
        }
        return root;
    }

    /// <summary>
    /// The tool's name and its arguments, up to a comment, a pipe, a redirection or the next command.
    /// </summary>
    [GeneratedRegex(
        @"(?:(?<![\w./-])uncleval|UncleVal\.Cli --) +"
            + @"(?<arguments>[a-z-](?:""[^""]*""|'[^']*'|(?! (?:#|\| (?!-)|\d?>|&&|;)).)*)"
    )]
    private static partial Regex Call();

    [GeneratedRegex(@"[\[(]--|\.\.\.|…|\$| [A-Z]+(?:\.\w+)?(?: --|$)")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"(?<![\w-])--[a-z][a-z0-9-]*")]
    private static partial Regex OptionName();
}
