using Microsoft.ML;
using Microsoft.ML.Runtime;
using UncleVal.Detrending;
using UncleVal.MLNetInternals;
using UncleVal.Recipe;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// Learns what the stars of a visit share, and how each star responds to the seeing and the like, so that both can be
/// taken out. It reads the object id, the band, vectors of flux and error, and the visit, time, detector and position
/// where the data has them. It needs no libtorch. The same data give the same model, in any order and on any number of
/// threads.
/// </summary>
public sealed class DetrendEstimator : IEstimator<DetrendTransformer>
{
    private readonly IHostEnvironment host;
    private readonly DetrendOptions options;

    internal DetrendEstimator(IHostEnvironment host, DetrendOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        this.host = host;
        this.options = options.Checked();
    }

    /// <summary>Fits the trends to every object that is not marked as variable, whatever its split.</summary>
    /// <param name="input">Light curves.</param>
    /// <exception cref="UncleValException">
    /// A column is missing or has the wrong type, or there is no light curve.
    /// </exception>
    public DetrendTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var selection = new DetrendSelection(input.Schema, options);
        DetrendFit fit = selection.Read(input);
        void Announce(string stage) => options.Progress?.Report(new WorkProgress(stage, 0, 0));
        (DetrendModel model, bool isCalibrated) = fit.Run(Announce, options.CancellationToken);

        DetrendSummary summary = DetrendSummarizer.Of(model, isCalibrated, fit.Sample);
        if (options.Cluster is not { Rank: > 0 })
        {
            foreach (string warning in summary.Warnings)
                host.Warn(warning);
        }
        return new DetrendTransformer(
            new FlagAwareModel(model, selection.Flags),
            options.InputColumns,
            (summary, StoredDetrend.BytesOf(summary))
        );
    }

    /// <summary>The input's shape with the stage's columns added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => SchemaShapes.Extend(inputSchema, schema =>
        {
            _ = new DetrendSelection(schema, options);
            return DetrendTransformer.Outputs(holdsCurves: true);
        });
}
