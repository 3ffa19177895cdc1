namespace UncleVal.Photometry;

/// <summary>Rubin's bands, and the order in which any bands are listed.</summary>
internal static class Passbands
{
    /// <summary>From blue to red.</summary>
    public const string Rubin = "ugrizy";

    /// <summary>The band's place among <see cref="Rubin"/>, or −1.</summary>
    public static int Place(string? band) =>
        band is [char letter] ? Rubin.IndexOf(letter, StringComparison.Ordinal) : -1;

    /// <summary>Rubin's bands by wavelength, and other names after them.</summary>
    public static int Compare(string a, string b) =>
        Place(a) != Place(b) ? ((uint)Place(a)).CompareTo((uint)Place(b)) : string.CompareOrdinal(a, b);
}
