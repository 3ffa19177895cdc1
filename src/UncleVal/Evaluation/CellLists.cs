namespace UncleVal.Evaluation;

/// <summary>Names cells within a sentence.</summary>
internal static class CellLists
{
    /// <summary>With their robust widths, those furthest from 1 first.</summary>
    public static string ByWidth(IEnumerable<CalibrationCell> cells, int maxNamed) =>
        Join(
            cells
                .OrderByDescending(cell => Math.Abs(Math.Log(cell.Judged.RobustWidth)))
                .Select(cell => $"{cell.Name} ({Labels.Fixed(cell.Judged.RobustWidth, 2)})"),
            maxNamed
        );

    /// <summary>With a share of their curves: the whole first if it is among them, then the largest shares.</summary>
    public static string ByShare(IEnumerable<UnfilteredCell> cells, Func<UnfilteredCell, double> share, int maxNamed) =>
        Join(
            cells
                .OrderByDescending(cell => cell.Key == default)
                .ThenByDescending(share)
                .Select(cell => $"{cell.Name} ({Labels.Fixed(100 * share(cell), 0)}%)"),
            maxNamed
        );

    /// <summary>The cells with too little data, band by band.</summary>
    public static string WithTooLittleData(CalibrationMetrics metrics, int maxNamed)
    {
        if (metrics.TooLittleData.Count == metrics.Cells.Count)
            return "all of them";
        List<string> names = [];
        foreach (IGrouping<string?, CalibrationCell> band in metrics.TooLittleData.GroupBy(cell => cell.Band))
        {
            CalibrationCell[] bins = [.. metrics.Cells.Where(cell => cell.Band == band.Key && cell.Bin is not null)];
            string where = bins.All(band.Contains) ? "every magnitude" : string.Join(", ", Ranges(bins));
            string name = band.Key is null ? "all bands together" : Labels.Printable(band.Key);
            names.Add(where.Length == 0 ? name : $"{name} at {where}");
        }
        return Join(names, maxNamed);
    }

    /// <summary>Names each run of neighbouring bins with too little data as one range.</summary>
    private static IEnumerable<string> Ranges(CalibrationCell[] bins)
    {
        bool IsInRange(int i) =>
            i < bins.Length && bins[i] is { Verdict: CalibrationVerdict.TooLittleData, IsTooFaint: false };

        int start = 0;
        for (int i = 0; i < bins.Length; i++)
        {
            if (!IsInRange(i))
                start = i + 1;
            else if (!IsInRange(i + 1))
                yield return FormattableString.Invariant($"{bins[start].MagnitudeMin}-{bins[i].MagnitudeMax} mag");
        }
        if (bins[^1] is { Verdict: CalibrationVerdict.TooLittleData, IsTooFaint: true })
            yield return "too faint";
    }

    private static string Join(IEnumerable<string> names, int maxNamed)
    {
        string[] all = [.. names];
        string rest = all.Length > maxNamed ? $"; and {all.Length - maxNamed} more" : "";
        return string.Join("; ", all.Take(maxNamed)) + rest;
    }
}
