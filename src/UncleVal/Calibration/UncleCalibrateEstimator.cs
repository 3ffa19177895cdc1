using Microsoft.ML;
using Microsoft.ML.Runtime;
using UncleVal.Applicability;
using UncleVal.Calibration;
using UncleVal.MLNetInternals;
using UncleVal.Training.LibTorch;

namespace UncleVal;

/// <summary>
/// Learns the factor u that makes the whitened residuals of constant stars N(0,1). It reads the object id, the band,
/// vectors of flux and error, and the features. It leaves variables out, scales the features and trains through
/// TorchSharp, so Fit needs a libtorch package unless the default model is given no hidden layers.
/// The same data, options and seed give the same model, whatever the order
/// of the rows.
/// </summary>
public sealed class UncleCalibrateEstimator : IEstimator<UncleCalibrateTransformer>
{
    private readonly IHostEnvironment host;
    private readonly UncleCalibrateOptions options;

    internal UncleCalibrateEstimator(IHostEnvironment host, UncleCalibrateOptions options)
    {
        this.host = host;
        this.options = options.Checked();
    }

    private CalibrationColumns Columns =>
        new(options.InputColumns, options.UColumnName, options.OutputColumnName, options.CorrectedFluxColumnName);

    /// <summary>
    /// Trains the model on a bounded sample, taken in one pass over the data.
    /// </summary>
    /// <param name="input">Light curves.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, there are too few constant stars, libtorch is absent, or the loss is not finite.
    /// </exception>
    public UncleCalibrateTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var selection = new TrainingSelection(input.Schema, options);
        if (options.NeedsLibTorch())
            LibTorchLoader.Load();
        TrainingData data = selection.Read(input, host.Seed() ?? 0);
        TrainingResult result = new TrainingRun(host, options, data).Train();
        ValueRange[] ranges = ModelDomain.RangesOf(data.Seen, result.Errors.Model.Spec);
        return new UncleCalibrateTransformer(
            host,
            result.Errors,
            new ModelDomain(data.Survey, data.Camera, ranges),
            Columns,
            Constant(Summarizer.Of(result, options, data))
        );
    }

    /// <summary>
    /// Counts the light curves that training could use, by band and split, without training or libtorch.
    /// </summary>
    /// <param name="input">Light curves.</param>
    /// <returns>One count for each band and each split, after the cuts, with variables and repeats left out.</returns>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public IReadOnlyList<TrainableCount> CountTrainable(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return TrainableCounts.Read(input, options);
    }

    /// <summary>The input's shape with the stage's columns added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => SchemaShapes.Extend(inputSchema, schema =>
        {
            _ = new TrainingSelection(schema, options);
            return Columns.Outputs(holdsCurves: true, options.FluxShift);
        });

    /// <summary>
    /// A closure over the summary alone, so that the transformer does not keep the training data alive.
    /// </summary>
    private static Func<TrainingSummary> Constant(TrainingSummary summary) => () => summary;
}
