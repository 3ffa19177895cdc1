using Microsoft.ML;
using UncleVal.MLNetInternals;
using UncleVal.Rows;
using UncleVal.Search;

namespace UncleVal;

/// <summary>
/// Adds each object's period. It reads the id, the band, the times, any position, and vectors of flux and error: the
/// detrended or corrected ones where an earlier stage has added them. It is not trained.
/// </summary>
public sealed class FindPeriodsEstimator : IEstimator<FindPeriodsTransformer>
{
    private readonly PeriodSearchOptions options;

    internal FindPeriodsEstimator(PeriodSearchOptions options) => this.options = options;

    /// <summary>
    /// Notes which columns to read and whether the times need correcting, and reads no row. The fitted stage treats all
    /// later data so, since the rows of a <c>PredictionEngine</c> cannot say what their times are.
    /// </summary>
    /// <param name="input">Light curves, or whole objects.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public FindPeriodsTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return For(input.Schema);
    }

    /// <summary>The input's shape with the stage's columns added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        SchemaShapes.Extend(inputSchema, schema => For(schema).Bind(schema).Outputs);

    private FindPeriodsTransformer For(DataViewSchema schema)
    {
        schema.RequireCurves(options.InputColumns);
        var columns = SearchedColumns.Of(model: null, schema, options.InputColumns);
        var transformer = new FindPeriodsTransformer(columns, options.Range, options.CorrectsTimesOf(schema));
        transformer.Bind(schema);
        return transformer;
    }
}
