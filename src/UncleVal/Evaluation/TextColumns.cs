namespace UncleVal.Evaluation;

/// <summary>Lays out a table for a terminal.</summary>
internal static class TextColumns
{
    /// <summary>
    /// Numbers are set to the right, and words to the left: the first column and those of these names.
    /// </summary>
    private static readonly string[] WordColumns = ["errors", "verdict"];

    /// <param name="rows">The headings, then the rows.</param>
    public static string Format(IReadOnlyList<string[]> rows)
    {
        string[] headings = rows[0];
        int[] widths = [.. headings.Select((_, column) => rows.Max(row => row[column].Length))];
        string Pad(string entry, int column) =>
            column == 0 || WordColumns.Contains(headings[column])
                ? entry.PadRight(widths[column])
                : entry.PadLeft(widths[column]);
        return string.Join('\n', rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd()));
    }
}
