using Microsoft.ML;
using UncleVal.MLNetInternals;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;

namespace UncleVal;

/// <summary>
/// Learns what a catalog's constant stars look like, so that any object can be judged by itself. It reads the id, the
/// band, the times and vectors of flux and error: the detrended or corrected ones where an earlier stage has added
/// them, and otherwise the reported ones. A row is a light curve or, if its band is a vector, a whole object.
/// </summary>
public sealed class FindVariablesEstimator : IEstimator<FindVariablesTransformer>
{
    private readonly VariableSearchOptions options;

    internal FindVariablesEstimator(VariableSearchOptions options) => this.options = options;

    /// <summary>
    /// Searches all the objects. Without a quiet majority the stage reads the reported values and leaves their noise
    /// free.
    /// </summary>
    /// <param name="input">Light curves, or whole objects.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public FindVariablesTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        ObjectRows rows = ColumnsIn(input.Schema).RowsOf(input.Schema);
        if (rows.HoldsBands)
            return Fit((scan, take) => rows.ForEach(input, scan, take), input.Schema);

        var curves = new SearchInput(new MLContext(), input, model: null, options.InputColumns, joinedIds: []);
        using var objects = new WholeObjects(
            curves.Data,
            curves.SelectionWith(SearchInput.ReportedFlux),
            options.Cluster
        );
        return Fit(VariableSearch.SourceOf(objects), input.Schema);
    }

    /// <summary>The input's shape with the stage's columns added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => SchemaShapes.Extend(inputSchema, schema =>
        {
            ColumnsIn(schema).RowsOf(schema);
            return FindVariablesTransformer.Outputs;
        });

    private SearchedColumns ColumnsIn(DataViewSchema schema)
    {
        schema.RequireCurves(options.InputColumns);
        schema.Label(options.InputColumns.ObjectId);
        return SearchedColumns.Of(model: null, schema, options.InputColumns);
    }

    private FindVariablesTransformer Fit(ObjectSource source, DataViewSchema schema)
    {
        SearchedColumns columns = ColumnsIn(schema);
        var search = new ObjectSearch(source, schema, options, new CurveScan("Fitting the models"));
        SearchModel model = search.Learn(trustsErrors: false, columns.AreReported);
        return new(search.UsesReported ? SearchedColumns.AsReported(options.InputColumns) : columns, model);
    }
}
