namespace UncleVal.Cli.Text;

/// <summary>Rows of cells in right-aligned columns.</summary>
internal static class TextTable
{
    public static string Of(IReadOnlyList<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, ControlCharacters.Escape))];
        string Padded(string cell, int column) => cell.PadLeft(cells.Max(row => row[column].Length));
        return string.Join(Environment.NewLine, cells.Select(row => string.Join("  ", row.Select(Padded))));
    }
}
