using System.Numerics;
using System.Runtime.CompilerServices;
using UncleVal.Conventions;
using UncleVal.Measurements;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>
/// Turns a batch's factors u into the new columns, in the file's own units. It is for one thread, and reuses its
/// buffers.
/// </summary>
/// <param name="columns">The corrected error, its flag, and perhaps the corrected flux.</param>
internal sealed class Corrections(IReadOnlyList<TableColumn> columns)
{
    /// <summary>A factor outside this range is more likely the model's extrapolation than the truth.</summary>
    private const float LowestU = 0.1f,
        HighestU = 50;

    private readonly Numbers errors = new(columns[0].Kind),
        fluxes = new(columns[^1].Kind);
    private readonly ColumnData<bool> flags = new();
    private bool[] flagBuffer = [];

    /// <summary>The last batch's measurements that got no corrected error.</summary>
    public int Uncorrected => errors.NullCount;

    public int OutOfRange { get; private set; }

    public ColumnData[] Of(BoundBatch batch, ReadOnlySpan<float> u, ReadOnlySpan<float> shift)
    {
        TypedColumn stored = batch.PerMeasurement(batch.Binding.Catalog.Roles.Error);
        errors.Reset(u.Length);
        (flags.Values, flags.Count) = (Buffers.Reserve(ref flagBuffer, u.Length), u.Length);
        flagBuffer.AsSpan(0, u.Length).Clear();
        OutOfRange = 0;

        // A relative error is a relative error in any unit, so u multiplies the stored one, magnitudes included.
        int done =
            errors.Data is ColumnData<float> singles && stored.Data is ColumnData<float>
                ? Scale(u, stored.Floats(), singles.Values)
                : 0;
        if (done < u.Length)
            ScaleEach(u, stored.Data is ColumnData<float> ? null : stored.Doubles(), stored.Floats(), done, u.Length);
        ColumnData[] data = columns.Count == 2 ? [errors.Data, flags] : [errors.Data, flags, Shift(batch, u, shift)];
        bool[]? nullLists = batch.Binding.DataOf(batch.Binding.Catalog.Roles.Flux)!.NullLists;
        foreach (ColumnData column in data)
            (column.Offsets, column.NullLists) = (batch.Offsets, nullLists);
        return data;
    }

    /// <summary>Does whole vectors, and returns how many values that was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scale(ReadOnlySpan<float> u, float[] stored, float[] corrected)
    {
        Vector<float> lowest = new(LowestU),
            highest = new(HighestU);
        int i = 0;
        for (; i + Vector<float>.Count <= u.Length; i += Vector<float>.Count)
        {
            var factors = new Vector<float>(u[i..]);
            if (Vector.GreaterThanOrEqualAll(factors, lowest) && Vector.LessThanOrEqualAll(factors, highest))
                (factors * new Vector<float>(stored, i)).CopyTo(corrected, i);
            else
                ScaleEach(u, null, stored, i, i + Vector<float>.Count);
        }
        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleEach(ReadOnlySpan<float> u, double[]? doubles, float[] singles, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            bool isSet = errors.Set(i, u[i] * (doubles is null ? singles[i] : doubles[i]));
            flagBuffer[i] = !(isSet && u[i] is >= LowestU and <= HighestU);
            OutOfRange += isSet && flagBuffer[i] ? 1 : 0;
        }
    }

    /// <summary>The flux plus s·u·err. As a magnitude it is null where that is not positive.</summary>
    private ColumnData Shift(BoundBatch batch, ReadOnlySpan<float> u, ReadOnlySpan<float> shift)
    {
        PhotometryUnits units = batch.Binding.Units;
        double[] stored = batch.PerMeasurement(batch.Binding.Catalog.Roles.Flux).Doubles();
        float[] flux = batch.Flux(),
            error = batch.FluxErr();
        fluxes.Reset(u.Length);
        for (int i = 0; i < u.Length; i++)
        {
            double change = (double)shift[i] * u[i] * error[i];
            fluxes.Set(
                i,
                stored[i] + ((units.IsMagnitude ? -2.5 * Math.Log10(1 + (change / flux[i])) : change) / units.FluxScale)
            );
        }
        return fluxes.Data;
    }

    /// <summary>A column of either precision, in which whatever is not finite becomes null.</summary>
    private sealed class Numbers(ValueKind kind)
    {
        private readonly ColumnData<float>? singles = kind == ValueKind.Float32 ? new() : null;
        private readonly ColumnData<double> doubles = new();
        private float[] singleBuffer = [];
        private double[] doubleBuffer = [];
        private bool[] nulls = [];

        public ColumnData Data => (ColumnData?)singles ?? doubles;

        public int NullCount { get; private set; }

        public void Reset(int count)
        {
            if (singles is null)
                doubles.Values = Buffers.Reserve(ref doubleBuffer, count);
            else
                singles.Values = Buffers.Reserve(ref singleBuffer, count);
            Buffers.Reserve(ref nulls, count).AsSpan(0, count).Clear();
            (Data.Count, Data.Nulls, NullCount) = (count, null, 0);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Set(int index, double value)
        {
            if (singles is null)
                doubleBuffer[index] = value;
            else
                singleBuffer[index] = (float)value;
            if (double.IsFinite(value))
                return true;
            (nulls[index], Data.Nulls) = (true, nulls);
            NullCount++;
            return false;
        }
    }
}
