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
    MeasurementColumns columns,
    ExposureColumns exposureColumns
)
{
    private readonly ExposureColumns.Row exposures = exposureColumns.Open(row);

    private readonly RowMeasurements measurements = new(row, columns);
    private readonly CompiledModel.Worker? worker = model is CompiledModel compiled ? new(compiled) : null;
    private readonly int[] places = [.. model.Columns.Select(name => columns.Names.ToList().IndexOf(name))];
    private float[] u = [];
    private float[] shift = [];
    private long position = -1;
    private readonly LoggedCount filled = new(host, "Missing feature values were filled from training statistics in");
    private readonly LoggedCount unknownVisits = new(
        host,
        "The model's general value was used for an unknown visit in"
    );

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
        {
            u = new float[count * 2];
            shift = new float[count * 2];
        }
        Span<float> factors = u.AsSpan(0, count);
        filled.Add(
            worker?.Evaluate(new RowColumns(measurements, places), measurements.Band, factors, shift)
                ?? model.Evaluate(measurements, factors, shift.AsSpan(0, count))
        );
        if (count > 0 && float.IsNaN(u[0]) && model.Bands?.Contains(measurements.Band) == false)
            throw UnknownBand.Error(measurements.Band, model.Bands);
        if (model.VisitScales is { } scales)
            unknownVisits.Add(scales.Apply(measurements, exposures.Keys(count), factors));
        position = current;
    }

    /// <summary>
    /// A row has no end at which to report a total, so a count is logged each time it has grown a hundredfold.
    /// </summary>
    private sealed class LoggedCount(IHostEnvironment host, string subject)
    {
        private long total;
        private long nextReport = 1;

        public void Add(int count)
        {
            total += count;
            if (total < nextReport)
                return;
            host.Info($"{subject} {total} measurements so far.");
            nextReport = total * 100;
        }
    }

    private readonly struct RowColumns(RowMeasurements row, int[] places) : ICurveColumns
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<float> Values(int index, string name) => row.Values(places[index]);
    }
}
