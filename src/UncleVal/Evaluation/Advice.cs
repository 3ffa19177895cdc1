namespace UncleVal.Evaluation;

/// <summary>What to do after an evaluation.</summary>
internal static class Advice
{
    public const string AllSplitsOption = "EvaluationOptions.Split = DataSplit.All";

    /// <summary>Sentences that name the call or the option for each step.</summary>
    public static IEnumerable<string> Of(CalibrationMetrics metrics) =>
        Steps(metrics).Select(step => $"{step.What}, with {step.How}.");

    /// <summary>The same for a page, whose reader may use either the library or the tool.</summary>
    public static IEnumerable<string> InWords(CalibrationMetrics metrics) =>
        Steps(metrics).Select(step => step.What + ".");

    private static IEnumerable<(string What, string How)> Steps(CalibrationMetrics metrics)
    {
        if (metrics.IsSplitByDefault)
        {
            string when = metrics.HasModel ? "If the model never saw this catalog" : "As there is no model";
            yield return ($"Other splits were passed over. {when}, evaluate them too", AllSplitsOption);
            if (metrics.ModelSawEverySplit)
            {
                yield return (
                    "If it is the model's own, the test split was fitted too. To keep it unseen, train again",
                    "UncleCalibrateOptions.HoldOut = true"
                );
            }
        }

        (string What, string How)? first = FirstStep(metrics);
        if (first is var (what, how))
            yield return ("Next: " + what, how);
        if (!metrics.HasExcessVariables)
            yield break;

        // No factor on the errors takes a shared trend out of the fluxes.
        string lead = first is null ? "Next" : "Then";
        yield return metrics.IsDetrended
            ? ($"{lead}: look at the rejected curves, which shared trends do not explain", "ReportCalibration()")
            : ($"{lead}: detrend, to take out the shifts that stars share on a visit", "Detrend()");
        yield return (
            "If these stars were chosen for varying, raise the limit",
            "EvaluationOptions.MaxVariableFraction"
        );
    }

    private static (string What, string How)? FirstStep(CalibrationMetrics metrics) =>
        Findings.OutcomeOf(metrics) switch
        {
            Outcome.WorseThanReported => ("keep the reported errors, or train on this catalog", "UncleCalibrate()"),
            Outcome.Miscalibrated when !metrics.HasModel => ("train a model that corrects them", "UncleCalibrate()"),
            Outcome.Miscalibrated => ("see whether the misses follow seeing, sky or visit", "ReportCalibration()"),
            Outcome.TooLittleData => (
                "evaluate more objects, or ask for less precision",
                "EvaluationOptions.Tolerance"
            ),
            Outcome.Calibrated when metrics is { HasModel: true, IsDetrended: false } => (
                "write a copy of the catalog that has the corrected errors",
                "ScoreCatalog()"
            ),
            _ => null,
        };
}
