using System.Text.RegularExpressions;

namespace UncleVal.Conventions;

/// <summary>What is commonly known of bands by their names.</summary>
internal static partial class BandNames
{
    /// <summary>A regular expression for the names of common bands.</summary>
    public const string Pattern = "[ugrizycowUBVRIZYJHKG]|Ks|[RI]c|[BR]P|[br]p|[Ww][1-4]|[FN]UV|z[gri]|F[0-9]{3}[WMN]?";

    /// <summary>AB less Vega magnitude, from Blanton and Roweis (2007, AJ 133, 734) and WISE's supplement.</summary>
    private static readonly Dictionary<string, double> VegaOffsets = new(StringComparer.Ordinal)
    {
        ["U"] = 0.79,
        ["B"] = -0.09,
        ["V"] = 0.02,
        ["R"] = 0.21,
        ["I"] = 0.45,
        ["u"] = 0.91,
        ["g"] = -0.08,
        ["r"] = 0.16,
        ["i"] = 0.37,
        ["z"] = 0.54,
        ["J"] = 0.91,
        ["H"] = 1.39,
        ["K"] = 1.85,
        ["Ks"] = 1.85,
        ["W1"] = 2.699,
        ["W2"] = 3.339,
        ["W3"] = 5.174,
        ["W4"] = 6.620,
    };

    /// <summary>Whether a word in the name of a file, a folder or a column is that of a common band.</summary>
    public static bool IsKnown(string word) => Known().IsMatch(word);

    /// <summary>What turns a Vega magnitude into an AB one, or null for a band whose offset is not known.</summary>
    public static double? VegaOffset(string band) => VegaOffsets.TryGetValue(band, out double offset) ? offset : null;

    [GeneratedRegex($"^(?:{Pattern})$")]
    private static partial Regex Known();
}
