using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.MLNetInternals;
using UncleVal.ModelFiles;
using UncleVal.Stages;

namespace UncleVal;

/// <summary>
/// A fitted UncleVal stage. It adds columns to every row and keeps all rows. It is immutable and thread-safe, is saved
/// and loaded by <c>ml.Model</c>, and never needs libtorch.
/// </summary>
public abstract class LightCurveTransformer : ITransformer
{
    private protected LightCurveTransformer() { }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>The schema that <see cref="Transform"/> would give.</summary>
    /// <param name="inputSchema">The input's schema.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => Mapper(inputSchema).OutputSchema;

    /// <summary>A lazy view of the input with the stage's columns added.</summary>
    /// <param name="input">Light curves, or single measurements.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        StockOnnxConverter.RefuseIfCalling();
        return new MappedView(input, new RowMapper(input.Schema, Bind(input)));
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => Mapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => ToFile().Write(ModelZipEntry.OpenToSave(ctx));

    /// <summary>Checks a schema, and says how to compute the stage's columns from its rows.</summary>
    internal abstract StageBinding Bind(DataViewSchema schema);

    /// <summary>The same for a whole view, whose other rows a stage may need.</summary>
    internal virtual StageBinding Bind(IDataView input) => Bind(input.Schema);

    internal abstract StageFile ToFile();

    private RowMapper Mapper(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return new RowMapper(schema, Bind(schema));
    }
}
