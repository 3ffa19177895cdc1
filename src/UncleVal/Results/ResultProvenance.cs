using System.Text.RegularExpressions;

namespace UncleVal;

/// <summary>
/// How a table of results was made. Every format but CSV stores it, along with the version of UncleVal. An address is
/// stored without its password and its query, which may hold a secret.
/// </summary>
public sealed partial record ResultProvenance
{
    /// <summary>The command line, or any other account of the program that ran.</summary>
    public string? Command { get; init; }

    /// <summary>The path or address of the catalog.</summary>
    public string? Input { get; init; }

    /// <summary>The path of the model, or where else the errors came from.</summary>
    public string? Model { get; init; }

    /// <summary>What is stored. Each name fits the eight letters of a FITS keyword.</summary>
    internal (string Name, string Value)[] Entries()
    {
        (string Name, string? Value)[] all =
        [
            ("creator", "UncleVal"),
            ("version", ProductVersion.Text),
            ("command", Command),
            ("input", Input),
            ("model", Model),
        ];
        return
        [
            .. all.Where(entry => entry.Value is not null)
                .Select(entry => (entry.Name, Address().Replace(entry.Value!, "${scheme}${place}"))),
        ];
    }

    [GeneratedRegex(@"(?<scheme>\w://)(?:[^/\s]*@)?(?<place>[^?\s']*)(?:\?[^\s']*)?")]
    private static partial Regex Address();
}
