using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Help;

/// <summary>
/// Says what is wrong with a command line. The parser's first error is often only a consequence: a mistyped --out makes
/// it report that --out is missing.
/// </summary>
internal static partial class UsageErrors
{
    /// <summary>One line about a command line that has errors.</summary>
    public static string Explain(ParseResult parsed)
    {
        string problem = UnknownCommand(parsed)
            ?? UnknownOption(parsed)
            ?? ValuesWithoutTheirOptions(parsed)
            ?? WrongValue(parsed.Errors[0])
            ?? parsed.Errors[0].Message.Replace("\n\t", " ", StringComparison.Ordinal);
        string command = parsed.CommandResult.Parent is null ? "" : parsed.CommandResult.Command.Name + " ";
        return $"{problem} See 'uncleval {command}--help'.";
    }

    /// <summary>
    /// A message about a value that is blank, if there is one. .NET refuses a blank path without naming its option.
    /// </summary>
    public static string? BlankValue(ParseResult parsed)
    {
        SymbolResult? blank = parsed.CommandResult.Children.FirstOrDefault(given =>
            given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value))
        );
        string? name = (blank as OptionResult)?.Option.Name ?? (blank as ArgumentResult)?.Argument.Name;
        return name is null ? null : $"{name} is blank. Give it a value; a shell variable may be unset.";
    }

    private static string? UnknownCommand(ParseResult parsed)
    {
        if (parsed.CommandResult.Parent is not null || parsed.UnmatchedTokens is not [string word, ..])
            return null;
        if (OptionLike().IsMatch(word))
            return null;
        IEnumerable<string> commands = parsed.CommandResult.Command.Subcommands.Select(command => command.Name);
        string hint = Choices.DidYouMean(word, commands);
        return $"Unrecognized command '{word}'."
            + (hint.Length > 0 ? hint : $" The commands are {string.Join(", ", commands)}.");
    }

    private static string? UnknownOption(ParseResult parsed)
    {
        string? word = Words(parsed).Find(word => OptionLike().IsMatch(word) && !Path.Exists(word));
        if (word is null)
            return null;
        string name = word.Split('=')[0];
        IEnumerable<string> known = parsed
            .CommandResult.Command.Options.Where(option => !option.Hidden)
            .Concat(parsed.RootCommandResult.Command.Options.Where(option => option.Recursive))
            .Select(option => option.Name);
        return $"Unrecognized option '{name}'.{Choices.DidYouMean(name, known)}";
    }

    /// <summary>Finds the options that were left out of a line such as "score catalog model.zip scored".</summary>
    private static string? ValuesWithoutTheirOptions(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] spare = [.. Words(parsed).Skip(command.Arguments.Count(argument => !argument.Hidden))];

        // Words after --bands are more bands.
        if (spare.Length == 0 || parsed.Tokens.Any(token => token.Value == "--bands"))
            return null;

        HashSet<string> unused =
        [
            .. command
                .Options.Where(option => parsed.GetResult(option) is not { Implicit: false })
                .Select(option => option.Name),
        ];
        var repaired = new List<string>();
        foreach (string word in spare)
        {
            string option = Path.GetExtension(word).ToLowerInvariant() switch
            {
                ".zip" or ".onnx" when unused.Contains("--model") => "--model",
                ".html" => "--report",
                _ => "--out",
            };
            if (!unused.Remove(option))
                return null;
            repaired.Add($"{option} {word}");
        }
        return $"Unrecognized argument '{spare[0]}'. Did you mean '{string.Join(' ', repaired)}'?";
    }

    /// <summary>Rewords the parser's errors about a value, which name .NET types and take several lines.</summary>
    private static string? WrongValue(ParseError error)
    {
        if ((error.SymbolResult as OptionResult ?? error.SymbolResult?.Parent) is not OptionResult given)
            return null;
        if (given.Tokens is not [{ Value: string value }] || !error.Message.Contains($"'{value}'"))
            return null;

        Option option = given.Option;
        string[] choices = Choices.Of(option);
        string? expected = Type.GetTypeCode(Nullable.GetUnderlyingType(option.ValueType) ?? option.ValueType) switch
        {
            _ when choices.Length > 1 => "one of " + string.Join(", ", choices),
            TypeCode.Int32 or TypeCode.Int64 => "a whole number",
            TypeCode.Single or TypeCode.Double => "a number",
            _ => null,
        };
        return expected is null
            ? null
            : $"{option.Name} takes {expected}, not '{value}'.{Choices.DidYouMean(value, choices)}";
    }

    /// <summary>The words that belong to no option.</summary>
    private static List<string> Words(ParseResult parsed)
    {
        IEnumerable<Token> tokens = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(a => a.Tokens);
        return [.. tokens.Select(token => token.Value), .. parsed.UnmatchedTokens];
    }

    [GeneratedRegex(@"^--?[A-Za-z][\w-]*(=|$)")]
    private static partial Regex OptionLike();
}
