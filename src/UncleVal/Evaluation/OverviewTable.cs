namespace UncleVal.Evaluation;

/// <summary>The table that sets the width of the constant stars beside the figures of all light curves.</summary>
internal static class OverviewTable
{
    /// <summary>The cells that either kind of figure has: the whole, the bands, then the magnitude bins.</summary>
    public static CellKey[] Keys(CalibrationMetrics metrics)
    {
        IEnumerable<CellKey> bands = metrics
            .ByBand.Select(cell => cell.Key)
            .Union(metrics.UnfilteredByBand.Select(cell => cell.Key));
        IEnumerable<CellKey> bins = metrics
            .ByMagnitude.Select(cell => cell.Key)
            .Union(metrics.UnfilteredByMagnitude.Select(cell => cell.Key))
            .OrderBy(key => key.Bin!.Value.Index);
        return [default, .. bands, .. bins];
    }

    /// <summary>
    /// The headings, then a row for each cell. A mark after an entry says that it is wrong or unsure.
    /// </summary>
    /// <param name="metrics">The figures.</param>
    /// <param name="keys">The cells.</param>
    /// <param name="arrow">What stands between a figure before and after the model.</param>
    public static string[][] Rows(CalibrationMetrics metrics, IEnumerable<CellKey> keys, string arrow)
    {
        List<string[]> rows =
        [
            ["", "curves", "robust width  ", "look variable  ", "filtered out  ", "gain"],
        ];
        foreach (CellKey key in keys)
        {
            CalibrationCell? constant = metrics.Find(key.Band, key.Bin);
            string width = constant is null
                ? "-  "
                : $"{Labels.Widths(constant, arrow)} {Labels.Mark(constant.Verdict)}";
            if (Unfiltered(metrics, key) is not { LightCurves: > 0 } all)
            {
                rows.Add([key.Name, "0", width, "-  ", "-  ", "-"]);
                continue;
            }

            string before = metrics.HasModel ? Labels.Share(all.LookVariableBefore) + arrow : "";
            rows.Add([
                key.Name,
                Labels.Count(all.LightCurves),
                width,
                before + Marked(all.LookVariable, all.HasTooManyLookVariable),
                Marked(all.RemovedFraction, all.HasTooManyRemoved),
                Labels.Gain(all.Gain, all.GainUncertainty),
            ]);
        }
        return [.. rows.Select(row => metrics.HasModel ? row : row[..^1])];
    }

    public static UnfilteredCell? Unfiltered(CalibrationMetrics metrics, CellKey key) =>
        metrics.UnfilteredCells.FirstOrDefault(cell => cell.Key == key);

    public static string Note(CalibrationMetrics metrics, string arrow) =>
        (metrics.HasModel ? $"Reported{arrow}corrected. " : "")
        + "! wrong, ? too little data. The width is of the stars that the filter kept;\n"
        + "the rest is of all curves of 5 or more points. To look variable is to have χ² p < 0.001.";

    private static string Marked(double share, bool isExcess) => Labels.Share(share) + (isExcess ? " !" : "  ");
}
