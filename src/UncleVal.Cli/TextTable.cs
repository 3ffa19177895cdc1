namespace UncleVal.Cli;

/// <summary>Rows of cells in right-aligned columns.</summary>
internal static class TextTable
{
    public static string Of(IReadOnlyList<string[]> rows) =>
        string.Join(
            Environment.NewLine,
            rows.Select(row =>
                string.Join("  ", row.Select((cell, i) => cell.PadLeft(rows.Max(other => other[i].Length))))
            )
        );
}
