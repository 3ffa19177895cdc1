using UncleVal;
using UncleVal.Evaluation;

namespace Microsoft.ML;

/// <summary>UncleVal's evaluation on <see cref="MLContext"/>.</summary>
public static class UncleValEvaluationExtensions
{
    /// <summary>
    /// Tests whether errors are right, by whitening the light curves of constant stars. It streams: once to learn what
    /// is constant (with the default filter), and once to evaluate. A repeated light curve counts once, and unusable
    /// measurements not at all.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">
    /// Light curves, as from <c>LoadLightCurves</c>. A <c>CorrectedFluxErr</c> column is evaluated too.
    /// </param>
    /// <param name="model">
    /// Any pipeline that adds <c>CorrectedFluxErr</c>, or null to take the curves as they are.
    /// </param>
    /// <param name="options">Null for the test split and the default variability filter.</param>
    /// <param name="progress">Told of rows read.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, or the split has no constant light curve of two measurements.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static CalibrationMetrics EvaluateCalibration(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        EvaluationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var evaluator = new Evaluator(ml, curves, model, options);
        return new CalibrationMetrics(
            evaluator.Run(() => new CalibrationTally(), [], progress, cancellationToken),
            evaluator.Options
        );
    }
}
