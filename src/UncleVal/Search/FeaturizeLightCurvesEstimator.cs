using Microsoft.ML;
using UncleVal.MLNetInternals;
using UncleVal.Rows;
using UncleVal.Search;

namespace UncleVal;

/// <summary>
/// Adds a vector of named features of each row's curve. It reads the band, the times and vectors of flux and error: the
/// detrended or corrected ones where an earlier stage has added them, and otherwise the reported ones. It is not
/// trained.
/// </summary>
public sealed class FeaturizeLightCurvesEstimator : IEstimator<FeaturizeLightCurvesTransformer>
{
    private readonly string output;
    private readonly bool findsPeriods;
    private readonly InputColumnNames names;

    internal FeaturizeLightCurvesEstimator(string output, bool findsPeriods, InputColumnNames names) =>
        (this.output, this.findsPeriods, this.names) = (output, findsPeriods, names);

    /// <summary>Checks the schema, and reads no row.</summary>
    /// <param name="input">Light curves, or whole objects.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public FeaturizeLightCurvesTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return For(input.Schema);
    }

    /// <summary>The input's shape with the stage's column added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        SchemaShapes.Extend(inputSchema, schema => For(schema).Bind(schema).Outputs);

    private FeaturizeLightCurvesTransformer For(DataViewSchema schema)
    {
        schema.RequireCurves(names);
        var transformer = new FeaturizeLightCurvesTransformer(
            SearchedColumns.Of(model: null, schema, names),
            output,
            findsPeriods
        );
        transformer.Bind(schema);
        return transformer;
    }
}
