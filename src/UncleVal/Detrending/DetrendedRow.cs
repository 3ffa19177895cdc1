using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Noise;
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
    private DetrendedValue[] values = [];
    private SlowNoise slow;
    private long position = -1;

    /// <summary>In the order of <see cref="DetrendTransformer.Outputs"/>.</summary>
    public Delegate[] Getters() =>
        [
            OfMeasurements(value => value.Flux),
            OfMeasurements(value => value.Error),
            OfMeasurements(value => value.WhiteError),
            OfMeasurements(value => value.Residual),
            Scalar(() => (float)slow.Night),
            Scalar(() => (float)slow.Season),
            Scalar(() => (float)slow.SeasonDays),
        ];

    private ValueGetter<float> Scalar(Func<float> read) =>
        (ref value) =>
        {
            Evaluate();
            value = read();
        };

    private Delegate OfMeasurements(Func<DetrendedValue, float> read)
    {
        void GetVector(ref VBuffer<float> vector)
        {
            Evaluate();
            VBufferEditor<float> editor = VBufferEditor.Create(ref vector, curve.Count);
            for (int i = 0; i < curve.Count; i++)
                editor.Values[i] = read(values[i]);
            vector = editor.Commit();
        }

        return columns.HoldsCurves ? (ValueGetter<VBuffer<float>>)GetVector : Scalar(() => read(values[0]));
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
        if (values.Length < curve.Count)
            values = new DetrendedValue[2 * curve.Count];
        slow = model.Apply(curve, [], values.AsSpan(0, curve.Count));
        position = current;
    }
}
