using System.CommandLine;
using System.Globalization;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Arguments;

/// <summary>
/// Command-line options that each set a part of <see cref="UncleCalibrateOptions"/>, and only when they are given.
/// </summary>
internal sealed class OptionSetters(Command command)
{
    private readonly List<(Option Option, Action<ParseResult, UncleCalibrateOptions> Set)> setters = [];

    public static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && !double.IsNaN(value)
            ? value
            : throw new FormatException("a number");

    public static int Integer(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new FormatException("a whole number");

    public static string[] List(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// Adds an option with one value. The setter throws a <see cref="FormatException"/> that says what it takes.
    /// </summary>
    public Option Add(
        string name,
        string help,
        string description,
        Action<UncleCalibrateOptions, string> set,
        params string[] aliases
    )
    {
        var option = new Option<string>(name, aliases) { HelpName = help, Description = description };
        Add(option, (parsed, options) => set(options, parsed.GetValue(option)!));
        return option;
    }

    /// <summary>Adds an option that takes a list with commas, and may be repeated.</summary>
    public Option AddList(
        string name,
        string help,
        string description,
        Action<UncleCalibrateOptions, string[]> set,
        params string[] aliases
    )
    {
        var option = new Option<string[]>(name, aliases)
        {
            HelpName = help,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        };
        Add(option, (parsed, options) => set(options, [.. parsed.GetValue(option)!.SelectMany(List)]));
        return option;
    }

    /// <summary>Adds a switch, which "false" turns off.</summary>
    public void AddSwitch(
        string name,
        string description,
        Action<UncleCalibrateOptions, bool> set,
        params string[] aliases
    )
    {
        var option = new Option<bool>(name, aliases) { Description = description };
        Add(option, (parsed, options) => set(options, parsed.GetValue(option)));
    }

    /// <summary>Applies the options that were given, in the order in which they were added.</summary>
    public UncleCalibrateOptions Apply(ParseResult parsed, UncleCalibrateOptions options)
    {
        foreach ((Option option, Action<ParseResult, UncleCalibrateOptions> set) in setters)
        {
            if (parsed.GetResult(option) is not { Implicit: false } given)
                continue;
            try
            {
                set(parsed, options);
            }
            catch (FormatException e)
            {
                string[] words = [.. given.Tokens.SelectMany(token => List(token.Value))];
                string[] choices = Choices.Of(option);
                string hint = Choices.DidYouMean(words.Except(choices).FirstOrDefault(""), choices);
                throw new ArgumentException(
                    $"{option.Name} takes {e.Message}, not '{string.Join(',', given.Tokens)}'.{hint}",
                    e
                );
            }
        }
        return options;
    }

    private void Add(Option option, Action<ParseResult, UncleCalibrateOptions> set)
    {
        command.Add(option);
        setters.Add((option, set));
    }
}
