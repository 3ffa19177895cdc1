using Microsoft.ML;
using UncleVal.MLNetInternals;
using UncleVal.Rows;

namespace UncleVal;

/// <summary>
/// Adds each light curve's whitened residuals: n − 1 values that are independent and N(0,1) if the star is constant and
/// the errors are right. It reads vectors of flux and error, writes a vector of <see cref="float"/>, and is not
/// trained.
/// </summary>
public sealed class WhitenEstimator : IEstimator<WhitenTransformer>
{
    private readonly WhitenTransformer transformer;
    private readonly InputColumnNames names;

    internal WhitenEstimator(WhitenOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        names = options.InputColumns;
        transformer = new WhitenTransformer(options.InputColumns, options.OutputColumnName);
    }

    /// <summary>Checks the schema, and reads no row.</summary>
    /// <param name="input">Light curves.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public WhitenTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Outputs(input.Schema);
        return transformer;
    }

    /// <summary>The input's shape with the stage's column added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => SchemaShapes.Extend(inputSchema, Outputs);

    private IReadOnlyList<DataViewSchema.DetachedColumn> Outputs(DataViewSchema schema)
    {
        schema.RequireCurves(names);
        return transformer.Bind(schema).Outputs;
    }
}
