namespace UncleVal.Evaluation;

/// <summary>The verdict and the full tables, for a terminal.</summary>
internal static class MetricsText
{
    private const string Arrow = " > ";

    public static string Write(CalibrationMetrics metrics, bool everyCell)
    {
        metrics.ComputeNormalityTests();
        CalibrationCell[] cells = [.. metrics.Cells.Where(cell => everyCell || cell.Band is null || cell.Bin is null)];
        string[] parts =
        [
            metrics.ToString(),
            Table(OverviewTable.Note(metrics, Arrow), OverviewTable.Rows(metrics, OverviewTable.Keys(metrics), Arrow)),
            Table(
                $"Robust width by band and magnitude{(metrics.HasModel ? ", reported > corrected" : "")}. "
                    + "! miscalibrated, ? too little data.",
                WidthGrid(metrics)
            ),
            Table(
                "Whitened residuals z. Right errors give width 1, mean 0, and 68.3, 95.4 and 99.73% within 1, 2 and "
                    + "3σ.",
                [StatisticColumns.Scatter.Headings(), .. cells.SelectMany(StatisticColumns.Scatter.Rows)]
            ),
            Table(
                "Distances from N(0,1). Smaller is better.",
                [StatisticColumns.Normality.Headings(), .. cells.SelectMany(StatisticColumns.Normality.Rows)]
            ),
        ];
        return string.Join("\n\n", parts);
    }

    private static string[][] WidthGrid(CalibrationMetrics metrics)
    {
        List<string[]> rows =
        [
            ["", .. metrics.ByBand.Select(band => band.Name + "  ")],
        ];
        foreach (CalibrationCell bin in metrics.ByMagnitude)
            rows.Add([bin.Name, .. metrics.ByBand.Select(band => Widths(metrics.Find(band.Band, bin.Bin)))]);
        return [.. rows];
    }

    private static string Widths(CalibrationCell? cell) =>
        cell is null ? "" : $"{Labels.Widths(cell, Arrow)} {Labels.Mark(cell.Verdict)}";

    private static string Table(string title, string[][] rows) => $"{title}\n{TextColumns.Format(rows)}";
}
