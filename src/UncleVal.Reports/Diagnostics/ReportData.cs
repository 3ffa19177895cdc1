using UncleVal.Evaluation;

namespace UncleVal.Diagnostics;

/// <summary>What an evaluation found, and what it was of.</summary>
internal sealed record ReportData(
    CalibrationMetrics Metrics,
    ReportTally Tally,
    EvaluationOptions Options,
    ImageKind Image,
    ErrorModelTransformer? Calibrator
)
{
    /// <summary>Worst first.</summary>
    public RankedVisit[] Visits { get; } = VisitRanking.Of(Metrics, Tally);

    /// <summary>Null for a model that was not trained by UncleVal.</summary>
    public TrainingSummary? Training => (Calibrator as UncleCalibrateTransformer)?.Summary;

    public static ReportData Gather(
        Evaluator evaluator,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        IReadOnlyList<string> modelColumns = evaluator.Calibrator?.Model.Columns ?? [];
        ReportTally tally = evaluator.Run(
            () => new ReportTally(modelColumns),
            [.. ReportTally.Columns, .. modelColumns],
            progress,
            cancellation
        );
        return new ReportData(
            evaluator.MetricsOf(tally),
            tally,
            evaluator.Options,
            evaluator.Image,
            evaluator.Calibrator
        );
    }
}
