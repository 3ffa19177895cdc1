using System.Text;

namespace UncleVal.Evaluation;

/// <summary>The metrics as tables for a terminal. The verdict comes last, where it stays on the screen.</summary>
internal static class MetricsText
{
    public static string Write(CalibrationMetrics metrics, bool everyCell)
    {
        CalibrationCell[] cells = [.. metrics.Cells.Where(cell => everyCell || cell.Band is null || cell.Bin is null)];
        var text = new StringBuilder();
        Append(
            text,
            "Whitened residuals z. Right errors give width 1, mean 0, and 68.3, 95.4 and 99.73% within 1, 2 and 3σ.",
            [StatisticColumns.Scatter.Headings(), .. cells.SelectMany(StatisticColumns.Scatter.Rows)]
        );
        Append(
            text,
            "Distances from N(0,1). Smaller is better.",
            [StatisticColumns.Normality.Headings(), .. cells.SelectMany(StatisticColumns.Normality.Rows)]
        );
        Append(
            text,
            $"Robust width by band and magnitude{(metrics.HasModel ? ", reported > corrected" : "")}. "
                + "! miscalibrated, ? too little data.",
            [
                ["", .. metrics.ByBand.Select(band => band.Name + "  ")],
                .. metrics.ByMagnitude.Select(
                    string[] (row) =>
                        [row.Name, .. metrics.ByBand.Select(band => Widths(metrics.Find(band.Band, row.Bin)))]
                ),
            ]
        );
        return text.AppendJoin('\n', Findings.Of(metrics)).ToString();
    }

    private static string Widths(CalibrationCell? cell) =>
        cell is null
            ? ""
            : $"{string.Join(" > ", cell.Sides.Select(side => Labels.Fixed(side.RobustWidth, 2)))} "
                + $"{Labels.Mark(cell.Verdict)}";

    private static void Append(StringBuilder text, string title, string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        text.Append(title).Append('\n');
        foreach (string[] row in rows)
        {
            IEnumerable<string> padded = row.Select(
                (entry, column) =>
                    rows[0][column] is "" or "cell" or "errors" or "verdict"
                        ? entry.PadRight(widths[column])
                        : entry.PadLeft(widths[column])
            );
            text.Append(string.Join("  ", padded).TrimEnd()).Append('\n');
        }
        text.Append('\n');
    }
}
