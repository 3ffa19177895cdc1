using Microsoft.ML;
using UncleVal.LightCurves;

namespace UncleVal.Rows;

/// <summary>
/// Translates between a view's bands and the names that its catalog stores for them, such as g and "zg". A model that
/// was trained without the survey's conventions knows only the stored names.
/// </summary>
/// <param name="band">The view's band column.</param>
internal sealed class StoredBands(DataViewSchema.Column band)
{
    private readonly (string Stored, string? Band)[] codes = CurveAnnotations.BandCodes(band);

    /// <summary>The view's name for a band that may be given by its stored name.</summary>
    public string BandOf(string name) => codes.FirstOrDefault(code => Matches(code.Stored, name)).Band ?? name;

    /// <summary>Makes a reader of the view's bands give each the name that a model knows it by.</summary>
    public Func<string> AsKnown(Func<string> readBand, IReadOnlyList<string> known)
    {
        string[] storedNames = [.. known.Where(name => codes.Any(code => Matches(code.Stored, name)))];
        if (storedNames.Length == 0)
            return readBand;

        string Translate(string own)
        {
            bool StandsForIt(string name) => codes.Any(code => Matches(code.Stored, name) && (code.Band ?? own) == own);
            return known.Contains(own) ? own : Array.Find(storedNames, StandsForIt) ?? own;
        }

        Dictionary<string, string> translated = [];
        return () =>
        {
            string own = readBand();
            return translated.TryGetValue(own, out string? name) ? name : translated[own] = Translate(own);
        };
    }

    private static bool Matches(string stored, string name) => stored.Equals(name, StringComparison.OrdinalIgnoreCase);
}
