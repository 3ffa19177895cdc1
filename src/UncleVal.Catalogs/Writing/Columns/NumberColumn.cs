using System.Runtime.CompilerServices;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>A new column of either precision, in which whatever is not finite becomes null.</summary>
internal sealed class NumberColumn(ValueKind kind)
{
    private readonly ColumnData<float>? singles = kind == ValueKind.Float32 ? new() : null;
    private readonly ColumnData<double> doubles = new();
    private float[] singleBuffer = [];
    private double[] doubleBuffer = [];
    private bool[] nulls = [];

    public ColumnData Data => (ColumnData?)singles ?? doubles;

    /// <summary>Starts the next batch, in the same buffers.</summary>
    public void Reset(int count)
    {
        if (singles is null)
            doubles.Values = Buffers.Reserve(ref doubleBuffer, count);
        else
            singles.Values = Buffers.Reserve(ref singleBuffer, count);
        Buffers.Reserve(ref nulls, count).AsSpan(0, count).Clear();
        Data.Count = count;
        Data.Nulls = null;
    }

    /// <returns>Whether the value is not null.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Set(int index, double value)
    {
        if (singles is null)
            doubleBuffer[index] = value;
        else
            singleBuffer[index] = (float)value;
        if (double.IsFinite(value))
            return true;
        nulls[index] = true;
        Data.Nulls = nulls;
        return false;
    }
}
