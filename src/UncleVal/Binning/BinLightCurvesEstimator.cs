using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using UncleVal.MLNetInternals;
using UncleVal.Rows;

namespace UncleVal;

/// <summary>
/// Averages each light curve over stretches of time. It reads the times and the columns that <c>Detrend</c> adds, and
/// is not itself trained. Light curves that are not detrended yet are detrended first, which is.
/// </summary>
public sealed class BinLightCurvesEstimator : IEstimator<ITransformer>
{
    private readonly IHostEnvironment host;
    private readonly BinLightCurvesTransformer binning;
    private readonly DetrendOptions detrending;

    internal BinLightCurvesEstimator(IHostEnvironment host, double days, DetrendOptions detrending)
    {
        this.host = host;
        this.detrending = detrending.Checked();
        binning = new BinLightCurvesTransformer(days);
    }

    /// <summary>
    /// Gives a <see cref="BinLightCurvesTransformer"/>, in a chain after a detrending if one was needed.
    /// </summary>
    /// <param name="input">Light curves.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public ITransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        BinLightCurvesTransformer.RequireTimes(input.Schema);
        if (!input.Schema.Has(LightCurveColumns.DetrendedFlux))
            return new TransformerChain<ITransformer>(new DetrendEstimator(host, detrending).Fit(input), binning);
        binning.Bind(input.Schema);
        return binning;
    }

    /// <summary>The input's shape with the columns of the bins, and of any detrending, added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        if (!inputSchema.Any(column => column.Name == LightCurveColumns.DetrendedFlux))
            inputSchema = new DetrendEstimator(host, detrending).GetOutputSchema(inputSchema);
        return SchemaShapes.Extend(inputSchema, schema => binning.Bind(schema).Outputs);
    }
}
