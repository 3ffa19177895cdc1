using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using UncleVal.Tables;

namespace UncleVal.Formats.Rows;

/// <summary>
/// The keywords of a file's header that say what its rows are. They become columns with the same value in every row, so
/// that they are found like any other, and survive in a copy of the table.
/// </summary>
internal static partial class HeaderKeywords
{
    /// <summary>Those of Kepler, K2 and TESS. In other files OBJECT names a field as often as a star.</summary>
    private static readonly string[] OfMissions =
        "KEPLERID TICID OBJECT RA_OBJ DEC_OBJ TELESCOP MISSION QUARTER CAMPAIGN SECTOR TESSMAG".Split(' ');

    /// <summary>The keywords that have a value, each with a column of the type that fits it.</summary>
    public static IEnumerable<(TableColumn Column, object Value)> Of(Func<string, string?> valueOf)
    {
        bool isOfMission =
            (valueOf("KEPLERID") ?? valueOf("TICID")) is not null
            || (valueOf("TELESCOP") ?? valueOf("MISSION"))?.ToUpperInvariant() is "KEPLER" or "TESS";
        foreach (string name in (isOfMission ? OfMissions : []).Append("ZP_FLUXCAL"))
        {
            if (valueOf(name) is not { } text)
                continue;
            if (long.TryParse(text, CultureInfo.InvariantCulture, out long integer))
                yield return (new(name, ValueKind.Integer), integer);
            else if (double.TryParse(text.Replace('D', 'E'), CultureInfo.InvariantCulture, out double real))
                yield return (new(name, ValueKind.Float64), real);
            else
                yield return (new(name, ValueKind.Text), text);
        }
    }

    /// <summary>Looks keywords up in the comments at the start of a CSV, ECSV or IPAC file.</summary>
    public static Func<string, string?> InComments(TableSource source)
    {
        string text = source.Start is [(byte)'#' or (byte)'\\', ..] ? Encoding.Latin1.GetString(source.Start) : "";
        ILookup<string, string> values = Comment()
            .Matches(text)
            .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value.Trim());
        return name => values[name].FirstOrDefault(value => value is not ("" or "null"));
    }

    [GeneratedRegex("""^[#\\][ {-]*([A-Z_]+) *[:=] *['"]?([^'"}#\r\n]*)""", RegexOptions.Multiline)]
    private static partial Regex Comment();
}
