using UncleVal;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace Microsoft.ML;

/// <summary>UncleVal's report on <see cref="MLContext"/>.</summary>
public static class UncleValReportExtensions
{
    /// <summary>
    /// Does what <see cref="UncleValEvaluationExtensions.EvaluateCalibration"/> does, with the same arguments, and in
    /// the same pass gathers what the figures need. With a cluster every rank gets the same report, and one should save
    /// it.
    /// </summary>
    /// <inheritdoc cref="UncleValEvaluationExtensions.EvaluateCalibration"/>
    /// <include file="../Examples/ReportCalibration.xml" path="example"/>
    public static CalibrationReport ReportCalibration(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        EvaluationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => new(ReportData.Gather(new Evaluator(ml, curves, model, options), progress, cancellationToken));
}
