using Microsoft.ML;
using UncleVal.MLNetInternals;
using UncleVal.Rows;
using UncleVal.Stages.Variability;
using UncleVal.Variability;

namespace UncleVal;

/// <summary>
/// Marks the light curves that are not quiet enough to train on. To learn which objects truly vary, use
/// <c>FindVariables</c>. It reads vectors of flux and error, in time order, and ignores measurements without a finite
/// flux and a positive error. The default filter also reads the band, and the extendedness where there is one, and is
/// trained: it learns how much the catalog's constant stars scatter. It needs no libtorch.
/// </summary>
public sealed class DetectVariabilityEstimator : IEstimator<DetectVariabilityTransformer>
{
    private readonly DetectVariabilityOptions options;

    internal DetectVariabilityEstimator(DetectVariabilityOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.ClassicThresholds.Validate();
        this.options = options with { };
    }

    /// <summary>Fits the stage. Only the default filter reads the data, once.</summary>
    /// <param name="input">Light curves.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public DetectVariabilityTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Outputs(input.Schema);
        IVariabilityDetector? detector = Detectors.Fit(
            input,
            options.InputColumns,
            options.Filter,
            options.ClassicThresholds,
            new CurveScan(Detectors.Stage)
        );
        return new DetectVariabilityTransformer(detector, options.InputColumns, options.OutputColumnName);
    }

    /// <summary>The input's shape with the stage's column added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => SchemaShapes.Extend(inputSchema, Outputs);

    private DataViewSchema.DetachedColumn[] Outputs(DataViewSchema schema)
    {
        schema.RequireCurves(options.InputColumns);
        if (options.Filter == VariabilityFilter.Default)
            schema.Label(options.InputColumns.Band);
        return DetectVariabilityTransformer.Outputs(options.OutputColumnName);
    }
}
