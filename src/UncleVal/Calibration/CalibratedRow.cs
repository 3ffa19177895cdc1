using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Rows;
using UncleVal.Stages;

namespace UncleVal.Calibration;

/// <summary>
/// An error model's columns for one cursor. The model runs once a row, however many of them are read.
/// </summary>
internal sealed class CalibratedRow(
    IHostEnvironment host,
    IErrorModel model,
    DataViewRow row,
    MeasurementColumns columns
)
{
    private readonly RowMeasurements measurements = new(row, columns);
    private readonly CompiledModel.Worker? worker = model is CompiledModel compiled ? new(compiled) : null;
    private readonly int[] places = [.. model.Columns.Select(name => columns.Names.ToList().IndexOf(name))];
    private float[] u = [],
        shift = [];
    private long position = -1,
        filled,
        nextWarning = 1;

    private enum Output
    {
        U,
        FluxErr,
        Flux,
    }

    /// <summary>In the order of <see cref="CalibrationColumns.Outputs"/>.</summary>
    public Delegate[] Getters() => [.. Enum.GetValues<Output>().Select(Getter)];

    private Delegate Getter(Output output)
    {
        if (!columns.HoldsCurves)
        {
            return (ValueGetter<float>)(
                (ref value) =>
                {
                    Evaluate();
                    Write(output, new Span<float>(ref value));
                }
            );
        }

        return (ValueGetter<VBuffer<float>>)(
            (ref values) =>
            {
                Evaluate();
                VBufferEditor<float> editor = VBufferEditor.Create(ref values, measurements.Count);
                Write(output, editor.Values);
                values = editor.Commit();
            }
        );
    }

    private void Write(Output output, Span<float> target)
    {
        ReadOnlySpan<float> factors = u.AsSpan(0, target.Length);
        if (output == Output.U)
        {
            factors.CopyTo(target);
            return;
        }

        TensorPrimitives.Multiply(factors, measurements.FluxErr, target);
        if (output == Output.Flux)
            TensorPrimitives.MultiplyAdd(target, shift.AsSpan(0, target.Length), measurements.Flux, target);
    }

    private void Evaluate()
    {
        long current = row.Position;
        if (current == position && current >= 0)
            return;

        position = -1;
        measurements.Load();
        int count = measurements.Count;
        if (u.Length < count)
            (u, shift) = (new float[count * 2], new float[count * 2]);
        filled += worker?.Evaluate(new RowColumns(measurements, places), measurements.Band, u.AsSpan(0, count), shift)
            ?? model.Evaluate(measurements, u.AsSpan(0, count), shift.AsSpan(0, count));
        if (count > 0 && float.IsNaN(u[0]) && model.Bands?.Contains(measurements.Band) == false)
            throw UnknownBand.Error(measurements.Band, model.Bands);

        // A row has no end at which to report a total, so the count is logged each time it has grown a hundredfold.
        if (filled >= nextWarning)
        {
            host.Info($"Missing feature values were filled from training statistics in {filled} measurements so far.");
            nextWarning = filled * 100;
        }
        position = current;
    }

    private readonly struct RowColumns(RowMeasurements row, int[] places) : ICurveColumns
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<float> Values(int index, string name) => row.Values(places[index]);
    }
}
