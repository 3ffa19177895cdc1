using System.CommandLine;
using System.CommandLine.Invocation;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Help;

/// <summary>Lays out the help of a command, or of the tool.</summary>
internal sealed class HelpText
{
    /// <summary>Where descriptions start. A longer label gets a line to itself.</summary>
    private const int DescriptionColumn = 26;

    private readonly List<string> lines = [];
    private readonly int width;

    private HelpText(int width) => this.width = width;

    /// <summary>The options that most people need, on one screen.</summary>
    public static string Short(Command command, int width)
    {
        string[] common = HelpPage.Of(command.Name).CommonOptions.Split(' ');
        return new HelpText(width).Write(command, option => option.Required || common.Contains(option.Name));
    }

    /// <summary>Every option.</summary>
    public static string Full(Command command, int width) => new HelpText(width).Write(command, _ => true);

    private static string Usage(Command command)
    {
        if (command.Subcommands.Count > 0)
            return "uncleval COMMAND [options]";
        IEnumerable<string> arguments = command.Arguments.Where(argument => !argument.Hidden).Select(a => a.Name);
        IEnumerable<string> required = command.Options.Where(option => option.Required).Select(WithPlaceholder);
        string[] optional = command.Options.Any(option => !option.Required) ? ["[options]"] : [];
        return string.Join(' ', ["uncleval", command.Name, .. arguments, .. required, .. optional]);
    }

    private static string WithPlaceholder(Option option)
    {
        if (!Choices.TakesValue(option))
            return option.Name;
        string[] choices = Choices.Of(option);
        return $"{option.Name} {option.HelpName ?? (choices.Length > 0 ? string.Join('|', choices) : "VALUE")}";
    }

    private static string Describe(Option option)
    {
        string description = option.Description ?? "";
        if (Choices.TakesValue(option) && option.HasDefaultValue && option.GetDefaultValue() is { } value)
            description += $" The default is {(value is Enum member ? EnumNames.Of(member) : value)}.";
        if (option.Aliases.Count > 0)
            description += $" Also {string.Join(", ", option.Aliases)}.";
        return description;
    }

    private string Write(Command command, Func<Option, bool> isShown)
    {
        AddWrapped("", command.Description, indent: 0);
        lines.Add("");
        lines.Add("Usage: " + Usage(command));
        foreach (Argument argument in command.Arguments.Where(argument => !argument.Hidden))
            AddEntry(argument.Name, argument.Description);

        AddSection("Commands", [.. command.Subcommands.Select(other => (other.Name, other.Description))]);
        int omitted = 0;
        foreach ((string heading, Option[] options) in OptionGroups.Of(command))
        {
            AddSection(heading, [.. options.Where(isShown).Select(o => (WithPlaceholder(o), Describe(o)))]);
            omitted += options.Count(option => !isShown(option));
        }

        lines.AddRange("", "Examples:");
        lines.AddRange(HelpPage.Of(command.Name).Examples.Select(example => "  uncleval " + example));
        if (command.Subcommands.Count > 0)
            lines.AddRange("", "'uncleval COMMAND --help' shows a command's usual options, and --help-all all.");
        else if (omitted > 0)
            lines.AddRange("", $"'uncleval {command.Name} --help-all' shows every option ({omitted} more).");
        return string.Join(Environment.NewLine, lines);
    }

    private void AddSection(string heading, (string Label, string? Description)[] entries)
    {
        if (entries.Length > 0)
            lines.AddRange("", heading + ":");
        foreach ((string label, string? description) in entries)
            AddEntry(label, description);
    }

    private void AddEntry(string label, string? description)
    {
        string start = $"  {label}  ";
        if (start.Length > DescriptionColumn)
        {
            lines.Add(start.TrimEnd());
            start = "";
        }
        AddWrapped(start, description, DescriptionColumn);
    }

    private void AddWrapped(string start, string? text, int indent)
    {
        string line = start.PadRight(indent);
        foreach (string word in (text ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > indent && line.Length + word.Length > width)
            {
                lines.Add(line.TrimEnd());
                line = new string(' ', indent);
            }
            line += word + " ";
        }
        lines.Add(line.TrimEnd());
    }

    /// <summary>What a help option does: it prints the help, whatever else is wrong with the command line.</summary>
    public sealed class Printer(Func<Command, int, string> layOut) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            string page = layOut(parseResult.CommandResult.Command, Terminal.Width);
            parseResult.InvocationConfiguration.Output.WriteLine(page);
            return 0;
        }
    }
}
