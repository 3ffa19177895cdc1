using System.Text.RegularExpressions;

namespace UncleVal.Formats.Text;

/// <summary>Column names in the opening comments, as NumPy, TOPCAT, ATLAS and SExtractor write them.</summary>
internal static partial class CommentedHeader
{
    /// <summary>The line of the names, the names, and the units on the line below if it has any; or null.</summary>
    /// <param name="lines">The lines above the first row.</param>
    /// <param name="delimiter">What splits the rows.</param>
    /// <param name="width">How many fields a row has.</param>
    public static (int Line, string[] Names, string[]? Units)? Find(List<string> lines, char delimiter, int width)
    {
        Match[] numbered = [.. lines.Select(line => Numbered().Match(line)).Where(match => match.Success)];
        IEnumerable<string> numbers = numbered.Select(match => match.Groups[1].Value);
        if (numbers.SequenceEqual(Enumerable.Range(1, width).Select(i => $"{i}")))
            return (lines.Count - 1, [.. numbered.Select(match => match.Groups[2].Value)], null);

        // Units and prose may have as many words, so a line that names a time comes first, and then the lowest.
        List<string[]> fields = lines.ConvertAll(line =>
            CsvLayout.IsComment(line) ? Split(line, delimiter, width) : []
        );
        bool Fits(string[] names) =>
            names.Length == width && CsvLayout.AreNames(names) && names.Distinct().Count() * 2 > width;
        int found = fields.FindLastIndex(names =>
            Fits(names) && names.Any(PositionalColumns.NamesTime) && names.Distinct().Count() == width
        );
        found = found >= 0 ? found : fields.FindLastIndex(Fits);

        // One that begins with a time counts even if it disagrees with a wide table, since reading that by position
        // would take the wrong columns in silence.
        if (found < 0 && width > PositionalColumns.MaxUsualCount)
            found = fields.FindLastIndex(names => names.Length >= 3 && PositionalColumns.NamesTime(names[0]));
        if (found < 0)
            return null;
        string[]? below = fields.ElementAtOrDefault(found + 1);
        return (found, fields[found], below?.Length == width && below.Any(Unit().IsMatch) ? below : null);
    }

    /// <summary>A label such as "Columns:" is no name, and a unit in brackets belongs to the name before it.</summary>
    private static string[] Split(string line, char delimiter, int width)
    {
        string text = Label().Replace(CsvLayout.Uncomment(line).Replace('\u00A0', ' '), "");
        string joined = text.Replace(" [", "[", StringComparison.Ordinal).Replace(" (", "(", StringComparison.Ordinal);
        string[][] ways = [CsvRows.Split(text, delimiter), CsvRows.Split(text, ','), CsvRows.Split(joined, ' ')];
        return Array.Find(ways, names => names.Length == width && !names.Any(name => name.EndsWith(','))) ?? ways[^1];
    }

    [GeneratedRegex(@"^# *(?:col(?:umn)?\.? *)?([0-9]+)[:.)]? +([A-Za-z]\S*)", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();

    [GeneratedRegex(@"^#?(?:columns?|fields|names|units) *[:=] *", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex(@"^[\[(]?(?:m?mag|\w*Jy|d|days?)[\])]?$")]
    private static partial Regex Unit();
}
