using System.CommandLine;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Arguments;

/// <summary>The option --out of a command that writes a table of results.</summary>
internal sealed class TableArgument
{
    private static readonly string Extensions = string.Join(", ", ResultFormats.Extensions);

    private readonly Option<string> table;

    /// <summary>Adds the option. <paramref name="row"/> is what the table has a row for: "each object".</summary>
    public TableArgument(Command command, string row)
    {
        table = new Option<string>("--out")
        {
            Description = $"The table to write, with a row for {row}: {Extensions}.",
            HelpName = "TABLE",
            Required = true,
        };
        command.Add(table);
    }

    /// <summary>How the command made its table. <paramref name="model"/> is null if none was given.</summary>
    public static ResultProvenance Provenance(ParseResult parsed, string catalog, string? model) =>
        new()
        {
            Command = string.Join(' ', ["uncleval", .. parsed.Tokens.Select(word => ShellWords.Quote(word.Value))]),
            Input = catalog,
            Model = model ?? "fitted to the input",
        };

    /// <summary>The table's name, once it is known to end in a format's extension.</summary>
    public string Path(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(table);
        return ResultFormats.Extensions.Contains(System.IO.Path.GetExtension(path).ToLowerInvariant())
            ? path
            : throw new ArgumentException($"--out must end in one of {Extensions}, which '{path}' does not.");
    }
}
