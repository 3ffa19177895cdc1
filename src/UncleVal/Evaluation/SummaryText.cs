namespace UncleVal.Evaluation;

/// <summary>The metrics on one screen: the verdict, what is wrong and where, and what to do next.</summary>
internal static class SummaryText
{
    /// <summary>With more magnitude bins than this, only those that matter most get a row.</summary>
    private const int MaxBins = 10;

    /// <summary>The cells that a sentence names, so that it fits on about one line.</summary>
    private const int MaxNamed = 3;

    private const string Arrow = " > ";

    public static string Write(CalibrationMetrics metrics)
    {
        CellKey[] bins = [.. OverviewTable.Keys(metrics).Where(key => key.Bin is not null)];
        IEnumerable<CellKey> shown = bins.OrderByDescending(key => IsWrong(metrics, key))
            .ThenByDescending(key => OverviewTable.Unfiltered(metrics, key)?.LightCurves)
            .Take(MaxBins)
            .OrderBy(key => key.Bin!.Value.Index);

        List<string> lines = [Findings.Verdict(metrics), .. Findings.Faults(metrics, MaxNamed), ""];
        lines.Add(TextColumns.Format(OverviewTable.Rows(metrics, [default, .. shown], Arrow)));
        if (bins.Length > MaxBins)
            lines.Add($"{MaxBins} of the {bins.Length} magnitude bins are shown: the wrong ones, then the fullest.");
        lines.Add(OverviewTable.Note(metrics, Arrow));
        lines.Add("");
        lines.AddRange(Findings.Basis(metrics));
        lines.AddRange(Advice.Of(metrics));
        return string.Join('\n', lines);
    }

    private static bool IsWrong(CalibrationMetrics metrics, CellKey key) =>
        metrics.Miscalibrated.Any(cell => cell.Key == key)
        || OverviewTable.Unfiltered(metrics, key) is { HasExcessVariables: true };
}
