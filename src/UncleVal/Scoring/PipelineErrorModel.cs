using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Photometry;
using UncleVal.Rows;

namespace UncleVal.Scoring;

/// <summary>
/// Gets u from any pipeline, by showing it each batch as light curves that hold every measurement, flagged or not.
/// </summary>
internal sealed class PipelineErrorModel : IErrorModel
{
    private readonly ITransformer model;
    private readonly LightCurveView view;
    private readonly string uName;
    private readonly string? fluxName;

    /// <param name="model">The pipeline.</param>
    /// <param name="calibrator">Its last calibrating stage, if it has one of UncleVal's.</param>
    /// <param name="view">The catalog's schema.</param>
    public PipelineErrorModel(ITransformer model, ErrorModelTransformer? calibrator, LightCurveView view)
    {
        this.model = model;
        this.view = view;
        uName = calibrator?.Columns.U ?? LightCurveColumns.U;
        DataViewSchema output = model.GetOutputSchema(view.Schema);
        if (!output.Has(uName))
        {
            throw new UncleValException(
                $"The model adds no column '{uName}'. Give a pipeline that ends in UncleCalibrate."
            );
        }

        string shifted = calibrator?.Columns.Flux ?? LightCurveColumns.CorrectedFlux;
        fluxName = calibrator?.Model.ShiftsFlux != false && output.Has(shifted) ? shifted : null;

        IRowToRowMapper? mapper = model.IsRowToRowMapper ? model.GetRowToRowMapper(view.Schema) : null;
        Columns =
        [
            .. (mapper?.GetDependencies(Outputs(mapper.OutputSchema)) ?? view.Schema).Select(column => column.Name),
        ];

        FilledColumns = [.. Columns.Intersect(calibrator?.Model.FilledColumns ?? [])];

        // An earlier stage may rename the bands, and then only the calibration can tell which it knows.
        bool hasOwnBands =
            calibrator?.Columns.Inputs.Band == LightCurveColumns.Band
            && output.Count(column => column.Name == LightCurveColumns.Band) == 1;
        Bands = hasOwnBands ? calibrator!.Model.Bands : null;
    }

    public IReadOnlyList<string> Columns { get; }

    public IEnumerable<string> FilledColumns { get; }

    public IReadOnlyList<string>? Bands { get; }

    public bool ShiftsFlux => fluxName is not null;

    public int Evaluate(IMeasurements measurements, Span<float> u, Span<float> shift)
    {
        CurveOrder curves = new CurveOrder().Arrange((MeasurementBatch)measurements, keepAll: true);
        IDataView scored = model.Transform(view.Over(curves));
        DataViewSchema.Column[] outputs = Outputs(scored.Schema);
        using DataViewRowCursor cursor = scored.GetRowCursor(outputs);
        NumberReader<float>[] readers = Array.ConvertAll(outputs, column => NumberReader<float>.Create(cursor, column));

        ReadOnlySpan<float> flux = measurements.Values(LightCurveColumns.Flux);
        ReadOnlySpan<float> error = measurements.Values(LightCurveColumns.FluxErr);
        u.Fill(float.NaN);
        for (int curve = 0; curve < curves.Count; curve++)
        {
            if (!cursor.MoveNext())
                throw Reshaped();
            if (Bands?.Contains(measurements.BandNames[curves.Bands[curve]]) == false)
                continue;

            ReadOnlySpan<int> indices = curves.Indices[curves.Starts[curve]..curves.Starts[curve + 1]];
            ReadOnlySpan<float> factors = readers[0].Read();
            ReadOnlySpan<float> shifted = ShiftsFlux ? readers[1].Read() : factors;
            if (factors.Length != indices.Length || shifted.Length != indices.Length)
                throw Reshaped();
            for (int k = 0; k < indices.Length; k++)
            {
                int i = indices[k];
                u[i] = float.IsFinite(flux[i]) && error[i] > 0 ? factors[k] : float.NaN;
                shift[i] = (shifted[k] - flux[i]) / (u[i] * error[i]);
            }
        }
        return 0;
    }

    private DataViewSchema.Column[] Outputs(DataViewSchema schema) =>
        fluxName is null ? [schema.Curve(uName)] : [schema.Curve(uName), schema.Curve(fluxName)];

    private UncleValException Reshaped() =>
        new(
            $"The model does not give one value of '{uName}' for each measurement. "
                + "Leave out its stages that drop rows or measurements."
        );
}
