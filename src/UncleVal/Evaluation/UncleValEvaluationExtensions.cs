using UncleVal;
using UncleVal.Evaluation;

namespace Microsoft.ML;

/// <summary>UncleVal's evaluation on <see cref="MLContext"/>.</summary>
public static class UncleValEvaluationExtensions
{
    /// <summary>
    /// Tests whether errors are right: by the width of constant stars' whitened residuals and, with no variability
    /// filter, by a model's gain and the share of light curves that look variable. It streams, and the result does not
    /// depend on the order of the rows. A repeated light curve counts once, and unusable measurements not at all.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">
    /// Light curves, as from <c>LoadLightCurves</c>. Corrected or detrended columns in them are evaluated too.
    /// </param>
    /// <param name="model">
    /// Any pipeline that adds <c>CorrectedFluxErr</c>, or <c>DetrendedFlux</c> and its error. Null takes the curves as
    /// they are.
    /// </param>
    /// <param name="options">
    /// Null for the default variability filter, and the objects that training never sees (see
    /// <see cref="EvaluationOptions.Split"/>).
    /// </param>
    /// <param name="progress">Told of rows read.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, or the split has no constant light curve of two measurements.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/EvaluateCalibration.xml" path="example"/>
    public static CalibrationMetrics EvaluateCalibration(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        EvaluationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => new Evaluator(ml, curves, model, options).Evaluate(progress, cancellationToken);

    /// <summary>
    /// Evaluates several models on the same light curves, and ranks them by their gain. Differences are paired object
    /// by object, so they are usually much better known than the gains themselves.
    /// </summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">Light curves, as from <c>LoadLightCurves</c>. They are read once for each model.</param>
    /// <param name="models">At least one model, each under the name that the ranking is to show.</param>
    /// <param name="options">
    /// As for <see cref="EvaluateCalibration"/>. Where the models were trained with different split boundaries, the
    /// test split is by default the objects that none of them saw.
    /// </param>
    /// <param name="progress">Told of rows read.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="UncleValException">
    /// A model does not suit the data, or no light curve has the five measurements that a gain needs.
    /// </exception>
    /// <exception cref="ArgumentException">There is no model, or an option is out of range.</exception>
    /// <include file="../Examples/RankCalibrations.xml" path="example"/>
    public static ModelRanking RankCalibrations(
        this MLContext ml,
        IDataView curves,
        IReadOnlyDictionary<string, ITransformer> models,
        EvaluationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(models);
        if (models.Count == 0 || models.Values.Any(model => model is null))
            throw new ArgumentException("Give at least one model to rank, and no null.");
        EvaluationOptions shared = (options ?? new EvaluationOptions()).CheckedCopy();
        shared.Splits ??= models.Values.Select(Evaluator.SplitsOf).MaxBy(splits => splits.TestStart);

        // A model that does not suit the data is found before any time is spent on the others.
        Dictionary<string, Evaluator> evaluators = models.ToDictionary(
            entry => entry.Key,
            entry => new Evaluator(ml, curves, entry.Value, shared)
        );
        return new ModelRanking(
            evaluators.ToDictionary(entry => entry.Key, entry => entry.Value.Evaluate(progress, cancellationToken)),
            shared.Splits!
        );
    }
}
