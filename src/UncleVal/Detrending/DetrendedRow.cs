using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Splits;

namespace UncleVal.Detrending;

/// <summary>A detrending's columns for one cursor. The model runs once a row, however many of them are read.</summary>
internal sealed class DetrendedRow(
    ICurveModel model,
    DataViewRow row,
    MeasurementColumns columns,
    ExposureColumns exposureColumns,
    Func<ObjectKey>? readId
)
{
    private readonly RowMeasurements measurements = new(row, columns);
    private readonly ExposureColumns.Row exposures = exposureColumns.Open(row);
    private readonly LightCurve curve = exposureColumns.NewCurve(columns.Names);
    private float[] flux = [];
    private float[] fluxErr = [];
    private long position = -1;

    /// <summary>Those of the flux and of its error.</summary>
    public Delegate[] Getters() => [Getter(() => flux), Getter(() => fluxErr)];

    private Delegate Getter(Func<float[]> results)
    {
        void GetScalar(ref float value)
        {
            Evaluate();
            value = results()[0];
        }

        void GetVector(ref VBuffer<float> values)
        {
            Evaluate();
            VBufferEditor<float> editor = VBufferEditor.Create(ref values, curve.Count);
            results().AsSpan(0, curve.Count).CopyTo(editor.Values);
            values = editor.Commit();
        }

        return columns.HoldsCurves ? (ValueGetter<VBuffer<float>>)GetVector : (ValueGetter<float>)GetScalar;
    }

    private void Evaluate()
    {
        long current = row.Position;
        if (current == position && current >= 0)
            return;

        position = -1;
        measurements.Load();
        measurements.CopyTo(curve);
        exposures.CopyTo(curve);
        curve.Id = readId?.Invoke() ?? default;
        if (flux.Length < curve.Count)
        {
            flux = new float[2 * curve.Count];
            fluxErr = new float[2 * curve.Count];
        }
        model.Apply(curve, [], flux.AsSpan(0, curve.Count), fluxErr.AsSpan(0, curve.Count));
        position = current;
    }
}
