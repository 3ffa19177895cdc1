using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.ModelFiles;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Whitening;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="WhitenEstimator"/>. Measurements without a finite flux and a positive error are skipped, and
/// a curve with fewer than two others gives an empty vector. So does a row of one measurement, as in a
/// <c>PredictionEngine</c>.
/// </summary>
public sealed class WhitenTransformer : LightCurveTransformer
{
    internal const string Kind = "whiten";

    private readonly InputColumnNames names;
    private readonly string output;

    internal WhitenTransformer(InputColumnNames names, string output)
    {
        this.names = names;
        this.output = output;
    }

    internal static WhitenTransformer Load(StageFile file) => new(file.GetInputs(), file.GetOutput(0));

    internal override StageFile ToFile() => new StageFile(Kind).With(names, output);

    internal override StageBinding Bind(DataViewSchema schema)
    {
        if (schema.HoldsCurves(names))
            schema.RequireCurves(names);
        var columns = new MeasurementColumns(schema, names, [], readsBand: false);
        return new StageBinding(columns.All, [new(output, SchemaColumns.FloatVector)], row =>
        {
            var measurements = new RowMeasurements(row, columns);
            var curve = new LightCurve(columns.Names);
            return
            [
                (ValueGetter<VBuffer<float>>)(
                    (ref z) =>
                    {
                        measurements.Load();
                        ReadOnlySpan<float> flux = measurements.Flux;
                        ReadOnlySpan<float> err = measurements.FluxErr;
                        if (!LightCurve.AreUsable(flux, err))
                        {
                            measurements.CopyTo(curve);
                            curve.RemoveUnusable();
                            flux = curve.Flux;
                            err = curve.FluxErr;
                        }
                        VBufferEditor<float> editor = VBufferEditor.Create(ref z, Math.Max(0, flux.Length - 1));
                        Whitener.Whiten(flux, err, editor.Values);
                        z = editor.Commit();
                    }
                ),
            ];
        });
    }
}
