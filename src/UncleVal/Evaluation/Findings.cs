using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>The metrics in plain sentences. The first is the verdict.</summary>
internal static class Findings
{
    private const int MostNamed = 8;

    public static IEnumerable<string> Of(CalibrationMetrics metrics)
    {
        CalibrationCell all = metrics.Overall;
        yield return Verdict(metrics);
        yield return $"The robust width of all residuals is {Labels.Width(all.Judged)}"
            + (
                metrics.HasModel
                    ? $", from {Labels.Width(all.Before)} with the reported errors."
                    : "; right errors give 1."
            );

        foreach (
            CalibrationVerdict verdict in new[] { CalibrationVerdict.ErrorsTooSmall, CalibrationVerdict.ErrorsTooLarge }
        )
        {
            CalibrationCell[] cells = [.. metrics.Miscalibrated.Where(cell => cell.Verdict == verdict)];
            if (cells.Length > 0)
                yield return $"Errors too {(verdict == CalibrationVerdict.ErrorsTooSmall ? "small" : "large")} (robust width): {Worst(cells)}.";
        }
        if (metrics.TooLittleData.Count > 0)
            yield return $"Too little data to tell in {Labels.Count(metrics.TooLittleData.Count, "cell")}: {Thin(metrics)}.";

        // A few bright stars cannot prove a fault, but where other cells are wrong a width this far off should not pass
        // unremarked.
        CalibrationCell[] suspects =
        [
            .. metrics.TooLittleData.Where(cell => LooksFarOff(cell.Judged, metrics.Tolerance)),
        ];
        if (suspects.Length > 0 && metrics.Miscalibrated.Count > 0)
            yield return $"Of those, these look far off, but have too few objects to prove it: {Worst(suspects)}.";

        double outliers = all.Judged.OutlierFraction;
        double gaussian = 2 * Distributions.NormalCdf(-ResidualStatistics.OutlierLimit / all.Judged.RobustWidth);
        if (outliers * all.Judged.Count >= 3 && outliers > 10 * gaussian)
        {
            yield return $"The tails are heavier than a Gaussian's: {Labels.Percent(outliers)} of residuals lie beyond 5σ, "
                + $"and the standard deviation is {Labels.Fixed(all.Judged.StandardDeviation, 2)}. "
                + "The verdict is about the core.";
        }

        yield return $"Based on {Labels.Count(all.Measurements, "measurement")} in {Labels.Count(all.LightCurves, "light curve")} "
            + $"of {Labels.Of(metrics.Split)}, after leaving out "
            + $"{Labels.Count(metrics.VariableLightCurves, "variable light curve")}.";
        if (metrics.UncorrectedMeasurements > 0)
            yield return $"The model gave no error for {Labels.Count(metrics.UncorrectedMeasurements, "measurement")}; they are left out.";
        if (metrics.HasModel && metrics.Split != DataSplit.Test)
            yield return "If the model was trained on this catalog, it has seen these objects, and the figures flatter it.";
        if (!metrics.HasModel && metrics.Split != DataSplit.All && metrics.TooLittleData.Count > 0)
            yield return "Without a model nothing needs to be held out: evaluate the split 'all' to use more data.";
    }

    private static string Verdict(CalibrationMetrics metrics)
    {
        string errors = metrics.HasModel ? "corrected errors" : "reported errors",
            still = metrics.HasModel ? "still " : "";
        int wrong = metrics.Miscalibrated.Count,
            judged = metrics.Cells.Count - metrics.TooLittleData.Count;
        if (wrong > 0)
            return $"The {errors} are {still}miscalibrated in {wrong} of the {Labels.Count(judged, "cell")} with enough data.";
        return metrics.IsCalibrated
            ? $"The {errors} are calibrated in every cell with enough data ({judged} of {metrics.Cells.Count})."
            : $"There is too little data to tell whether the {errors} are right.";
    }

    private static bool LooksFarOff(ResidualStatistics s, double tolerance) =>
        s.Count >= 20
        && Math.Abs(Math.Log(s.RobustWidth)) > Math.Max(4 * tolerance, 3 * s.RobustWidthUncertainty / s.RobustWidth);

    private static string Worst(CalibrationCell[] cells) =>
        Some([
            .. cells
                .OrderByDescending(cell => Math.Abs(Math.Log(cell.Judged.RobustWidth)))
                .Select(cell => $"{cell.Name} ({Labels.Fixed(cell.Judged.RobustWidth, 2)})"),
        ]);

    /// <summary>Adjacent bins of a band are named as one range.</summary>
    private static string Thin(CalibrationMetrics metrics)
    {
        if (metrics.TooLittleData.Count == metrics.Cells.Count)
            return "all of them";
        var names = new List<string>();
        foreach (IGrouping<string?, CalibrationCell> band in metrics.TooLittleData.GroupBy(cell => cell.Band))
        {
            CalibrationCell[] bins = [.. metrics.Cells.Where(cell => cell.Band == band.Key && cell.Bin is not null)];
            var ranges = new List<string>();
            for (int start = 0, end; start < bins.Length; start = Math.Max(end, start + 1))
            {
                end = start + bins.Skip(start).TakeWhile(cell => band.Contains(cell) && !cell.IsTooFaint).Count();
                if (end > start)
                {
                    ranges.Add(
                        FormattableString.Invariant($"{bins[start].MagnitudeMin}-{bins[end - 1].MagnitudeMax} mag")
                    );
                }
            }
            ranges.AddRange(band.Where(cell => cell.IsTooFaint).Select(_ => "too faint"));
            string where = bins.All(band.Contains) ? "every magnitude" : string.Join(", ", ranges);
            string name = band.Key is null ? "all bands together" : Labels.Printable(band.Key);
            names.Add(where.Length == 0 ? name : $"{name} at {where}");
        }
        return Some(names);
    }

    private static string Some(List<string> names) =>
        string.Join("; ", names.Take(MostNamed))
        + (names.Count > MostNamed ? $"; and {names.Count - MostNamed} more" : "");
}
