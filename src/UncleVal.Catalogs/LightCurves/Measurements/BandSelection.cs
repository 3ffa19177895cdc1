using UncleVal.Conventions;
using UncleVal.Layouts;
using UncleVal.Photometry;

namespace UncleVal.LightCurves.Measurements;

/// <summary>Matches the bands that a user asked for to those that a catalog has.</summary>
internal static class BandSelection
{
    /// <summary>The search for a band gives up after this many measurements of a file, to keep opening quick.</summary>
    private const int MaxMeasurementsPerFile = 250_000;

    /// <summary>
    /// The bands to keep. A word stands for the band of that name; or else for the only one that differs from it in
    /// letter case; or, like "gri", for each of its letters.
    /// </summary>
    public static HashSet<string> Resolve(Catalog catalog, IReadOnlyList<string> words)
    {
        BandCodes bands = catalog.Bands;
        string[] wanted = [.. words.Select(bands.NameOf)];
        bool IsFound(string word) =>
            bands.Names.Contains(word) || (IsLetters(word) && word.All(letter => bands.Names.Contains($"{letter}")));
        bool sawAll = ReadBands(catalog, () => wanted.All(IsFound));

        var selected = new HashSet<string>(StringComparer.Ordinal);
        List<string> unmatched = [];
        foreach (string word in wanted)
        {
            string name = InCatalogsCase(word, bands.Names);
            List<string> meant = [name];
            if (IsLetters(word) && !bands.Names.Contains(name))
                meant.AddRange(word.Select(letter => InCatalogsCase($"{letter}", bands.Names)));
            selected.UnionWith(meant);
            if (!meant.Exists(bands.Names.Contains))
                unmatched.Add(word);
        }
        if (unmatched.Count == 0 || !sawAll || bands.Names.Length == 0)
            return selected;

        string message =
            $"'{catalog.Name}' has no band '{string.Join("' or '", unmatched)}'. "
            + Spelling.Suggestion(unmatched[0], bands.Names)
            + $"Its bands are {string.Join(", ", bands.Names.Order(Comparer<string>.Create(Passbands.Compare)))}.";
        if (unmatched.Count == wanted.Length && catalog.Options.Region is null)
            throw new UncleValException($"{message} Correct CatalogOptions.Bands.");
        catalog.Warn(message);
        return selected;
    }

    private static bool IsLetters(string word) =>
        word.Length > 1 && word.ToLowerInvariant().All(Passbands.Rubin.Contains);

    private static string InCatalogsCase(string word, string[] names)
    {
        string[] alike = Array.FindAll(names, name => name.Equals(word, StringComparison.OrdinalIgnoreCase));
        return alike is [string only] ? only : word;
    }

    /// <summary>
    /// Reads files from all over the catalog until <paramref name="isDone"/>, and says whether that was all of it.
    /// </summary>
    private static bool ReadBands(Catalog catalog, Func<bool> isDone)
    {
        int count = Math.Min(catalog.Files.Count, CatalogTables.FewFiles);
        bool sawAll = count == catalog.Files.Count;
        for (int i = 0; i < count; i++)
        {
            CatalogFile file = catalog.Files[(int)((long)i * catalog.Files.Count / count)];
            foreach (Catalog channel in catalog.Channels)
            {
                long measurements = 0;
                foreach (BoundBatch batch in channel.Batches(file, []))
                {
                    if (isDone())
                        return false;
                    measurements += batch.Count;
                    if (measurements > MaxMeasurementsPerFile)
                    {
                        sawAll = false;
                        break;
                    }
                }
            }
        }
        return sawAll;
    }
}
