using System.CommandLine;

namespace UncleVal.Cli.Arguments;

/// <summary>The option --report of a command that writes a page beside its main output.</summary>
internal sealed class ReportArgument
{
    private readonly Option<string> page = new("--report")
    {
        Description = "Also write a self-contained HTML report.",
        HelpName = "FILE.html",
    };

    public ReportArgument(Command command) => command.Add(page);

    /// <summary>What a page's title calls a catalog. An address loses its query, which may hold a secret.</summary>
    public static string NameOf(string catalog)
    {
        string place = System.IO.Path.Exists(catalog) ? System.IO.Path.GetFullPath(catalog) : catalog.Split('?')[0];
        return System.IO.Path.GetFileName(System.IO.Path.TrimEndingDirectorySeparator(place));
    }

    /// <summary>Null if no page is asked for.</summary>
    public string? Path(ParseResult parsed) => parsed.GetValue(page);
}
