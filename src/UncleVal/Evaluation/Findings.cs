using UncleVal.Statistics;

namespace UncleVal.Evaluation;

/// <summary>The metrics in plain sentences.</summary>
internal static class Findings
{
    private const int MaxNamed = 8;

    /// <summary>Tails are remarked on when they hold a few residuals, and ten times what a Gaussian's would.</summary>
    private const int MinOutliers = 3;
    private const double HeavyTailFactor = 10;

    /// <summary>The width of fewer residuals is uncertain by over a quarter, and not worth a remark.</summary>
    private const int MinSuspectResiduals = 20;

    /// <summary>All the sentences. The first is the verdict.</summary>
    public static string[] Of(CalibrationMetrics metrics) => [.. Facts(metrics), .. Advice.Of(metrics)];

    /// <summary>The sentences without the advice.</summary>
    public static string[] Facts(CalibrationMetrics metrics) =>
        [
            Verdict(metrics),
            .. MainFigures(metrics),
            .. Faults(metrics, MaxNamed),
            .. Doubts(metrics),
            .. Basis(metrics),
        ];

    public static Outcome OutcomeOf(CalibrationMetrics metrics) =>
        metrics switch
        {
            { IsWorseThanReported: true } => Outcome.WorseThanReported,
            { Miscalibrated.Count: > 0 } => Outcome.Miscalibrated,
            { HasExcessVariables: true } => Outcome.TooManyVariables,
            { IsCalibrated: true } => Outcome.Calibrated,
            _ => Outcome.TooLittleData,
        };

    public static string Verdict(CalibrationMetrics metrics)
    {
        string errors = metrics.HasModel ? "corrected errors" : "reported errors";
        string still = metrics.HasModel ? "still " : "";
        int judged = metrics.Cells.Count - metrics.TooLittleData.Count;
        return OutcomeOf(metrics) switch
        {
            Outcome.WorseThanReported when metrics.HasClearLoss =>
                $"The model is worse than the reported errors: its gain is {Gain(metrics)}.",
            Outcome.WorseThanReported =>
                "The model is worse than the reported errors: they were right, and its own are not.",
            Outcome.Miscalibrated => $"The {errors} are {still}miscalibrated in {metrics.Miscalibrated.Count} of the "
                + $"{Labels.Count(judged, "cell")} with enough data.",
            Outcome.TooManyVariables when metrics.Overall.Verdict == CalibrationVerdict.Calibrated =>
                $"The {errors} fit the quiet stars, but far too many stars {still}look variable.",
            Outcome.TooManyVariables => $"Far too many stars {still}look variable with the {errors}.",
            Outcome.Calibrated =>
                $"The {errors} are calibrated in every cell with enough data ({judged} of {metrics.Cells.Count}).",
            _ => $"There is too little data to tell whether the {errors} are right.",
        };
    }

    /// <summary>What is wrong, and where.</summary>
    public static IEnumerable<string> Faults(CalibrationMetrics metrics, int maxNamed)
    {
        foreach (var cells in metrics.Miscalibrated.GroupBy(cell => cell.Verdict).OrderBy(cells => cells.Key))
        {
            string size = cells.Key == CalibrationVerdict.ErrorsTooSmall ? "small" : "large";
            yield return $"Errors too {size} (robust width): {CellLists.ByWidth(cells, maxNamed)}.";
        }

        UnfilteredCell[] variable = [.. metrics.UnfilteredCells.Where(cell => cell.HasTooManyLookVariable)];
        if (variable.Length > 0)
        {
            yield return "Far more curves look variable than the 1-2% that truly vary: "
                + $"{CellLists.ByShare(variable, cell => cell.LookVariable, maxNamed)}.";
        }

        UnfilteredCell[] removed = [.. metrics.UnfilteredCells.Where(cell => cell.HasTooManyRemoved)];
        if (removed.Length > 0)
        {
            yield return "The filter removed so many curves that the widths flatter: "
                + $"{CellLists.ByShare(removed, cell => cell.RemovedFraction, maxNamed)}.";
        }

        ResidualStatistics all = metrics.Overall.Judged;
        double gaussian = 2 * Distributions.NormalCdf(-ResidualStatistics.OutlierLimit / all.RobustWidth);
        if (all.OutlierFraction * all.Count >= MinOutliers && all.OutlierFraction > HeavyTailFactor * gaussian)
        {
            yield return $"The tails are heavier than a Gaussian's: {Labels.Percent(all.OutlierFraction)} of residuals "
                + $"lie beyond 5σ, and the standard deviation is {Labels.Fixed(all.StandardDeviation, 2)}.";
        }
    }

    /// <summary>Which data the figures rest on.</summary>
    public static IEnumerable<string> Basis(CalibrationMetrics metrics)
    {
        CalibrationCell all = metrics.Overall;
        string objects =
            metrics.IsHeldOut && metrics.Split == DataSplit.All ? "the held-out set" : Labels.Of(metrics.Split);
        yield return $"Based on {Labels.Count(all.Measurements, "measurement")} in "
            + $"{Labels.Count(all.LightCurves, "light curve")} of {objects}, after leaving out "
            + $"{Labels.Count(metrics.VariableLightCurves)} as variable.";

        if (metrics.IsDetrended)
            yield return "The corrected figures, and the filter, use the detrended fluxes.";
        if (metrics.UncorrectedMeasurements > 0)
        {
            yield return $"The model gave no error for {Labels.Count(metrics.UncorrectedMeasurements, "measurement")}. "
                + "They are left out of the widths, and gain nothing.";
        }
        if (metrics.HasModel && metrics.Split != DataSplit.Test && !metrics.IsHeldOut)
            yield return "A model that was trained on this catalog has seen these objects, and is flattered.";
    }

    private static IEnumerable<string> MainFigures(CalibrationMetrics metrics)
    {
        CalibrationCell constant = metrics.Overall;
        string compared = metrics.HasModel
            ? $", from {Labels.Width(constant.Before)} with the reported errors"
            : "; right errors give 1";
        yield return $"The robust width of the constant stars' residuals is {Labels.Width(constant.Judged)}{compared}.";

        UnfilteredCell all = metrics.Unfiltered;
        if (all.LightCurves == 0)
        {
            yield return $"No light curve has {LogScore.MinimumLength} measurements, so nothing checks the filter.";
            yield break;
        }
        string before = metrics.HasModel ? $", from {Labels.Share(all.LookVariableBefore)}" : "";
        yield return $"Of all light curves, {Labels.Share(all.LookVariable)} look variable (χ² p < 0.001){before}, "
            + $"and the filter removed {Labels.Share(all.RemovedFraction)}.";
        if (metrics.HasModel && !metrics.HasClearLoss)
            yield return $"With no filter, the gain over the reported errors is {Gain(metrics)}.";
    }

    private static IEnumerable<string> Doubts(CalibrationMetrics metrics)
    {
        if (metrics.TooLittleData.Count == 0)
            yield break;
        yield return $"Too little data to tell in {Labels.Count(metrics.TooLittleData.Count, "cell")}: "
            + $"{CellLists.WithTooLittleData(metrics, MaxNamed)}.";

        // A few bright stars cannot prove a fault, but where other cells are wrong a width this far off should not pass
        // unremarked.
        CalibrationCell[] suspects =
        [
            .. metrics.TooLittleData.Where(cell => LooksFarOff(cell.Judged, metrics.Tolerance)),
        ];
        if (suspects.Length > 0 && metrics.Miscalibrated.Count > 0)
        {
            yield return "Of those, these look far off, but have too few objects to prove it: "
                + $"{CellLists.ByWidth(suspects, MaxNamed)}.";
        }
    }

    /// <summary>Whether a width is off by four times the tolerance and three times its standard error.</summary>
    private static bool LooksFarOff(ResidualStatistics statistics, double tolerance)
    {
        double relativeError = statistics.RobustWidthUncertainty / statistics.RobustWidth;
        return statistics.Count >= MinSuspectResiduals
            && Math.Abs(Math.Log(statistics.RobustWidth)) > Math.Max(4 * tolerance, 3 * relativeError);
    }

    private static string Gain(CalibrationMetrics metrics) =>
        $"{Labels.Gain(metrics.Unfiltered.Gain, metrics.Unfiltered.GainUncertainty)} nats a measurement";
}
