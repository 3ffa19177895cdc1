using Microsoft.ML;
using UncleVal.Fitting;
using UncleVal.MLNetInternals;
using UncleVal.Rows;
using UncleVal.Stages.Scaling;

namespace UncleVal;

/// <summary>
/// Adds the scaled features that the models read: for each measurement its features, then one indicator for each band.
/// The classic inputs have fixed scalings, and any other column is given mean 0 and spread 1. It is trained, to learn
/// the bands and the means that stand in for missing values, and needs no libtorch.
/// </summary>
public sealed class UncleScaleEstimator : IEstimator<UncleScaleTransformer>
{
    private const int SampleSize = 200_000;

    private readonly UncleScaleOptions options;

    internal UncleScaleEstimator(UncleScaleOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        this.options = options with { Features = options.Features?.ToArray() };
    }

    /// <summary>Fits the stage in one pass over the data.</summary>
    /// <param name="input">Light curves, or single measurements.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type, or there is no row.</exception>
    public UncleScaleTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        string[] features = Features(input.Schema);
        var reader = new LightCurveReader(input.Schema, options.InputColumns, features);
        var sample = SampledCurves.Read(input, reader, SampleSize, new CurveScan("Reading"));
        if (sample.Bands.Count == 0)
            throw new UncleValException("UncleScale cannot be fitted: the data has no rows.");
        return new UncleScaleTransformer(
            ModelSpecs.Fit(
                new CurveSet(sample.Curves, sample.Bands),
                sample.Bands,
                reader.Image,
                features,
                dropsConstant: false
            ),
            options.InputColumns,
            options.OutputColumnName
        );
    }

    /// <summary>The input's shape with the stage's column added.</summary>
    /// <param name="inputSchema">The input's shape.</param>
    /// <exception cref="UncleValException">A column is missing or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        SchemaShapes.Extend(inputSchema, schema =>
            [
                UncleScaleTransformer.Output(
                    new MeasurementColumns(schema, options.InputColumns, Features(schema)),
                    options.OutputColumnName,
                    width: 1
                ),
            ]
        );

    private string[] Features(DataViewSchema schema) =>
        options.Features?.Select(name => FeatureColumns.Resolve(schema, options.InputColumns, name)).ToArray()
        ?? FeatureColumns.Available(schema, options.InputColumns);
}
