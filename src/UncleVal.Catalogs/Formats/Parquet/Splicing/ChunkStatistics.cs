using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Tables;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>The range and the nulls of a new column in one row group, by which readers skip and summarise it.</summary>
internal sealed class ChunkStatistics(ValueKind kind)
{
    private double min = double.PositiveInfinity;
    private double max = double.NegativeInfinity;
    private long valueCount;

    /// <summary>
    /// Takes in values that are not null: a byte for each flag, and otherwise as Parquet stores them.
    /// </summary>
    public void Add(ReadOnlySpan<byte> values)
    {
        if (kind == ValueKind.Float32)
            Add(MemoryMarshal.Cast<byte, float>(values));
        else if (kind == ValueKind.Float64)
            Add(MemoryMarshal.Cast<byte, double>(values));
        else
            Add<byte>(values);
    }

    /// <param name="levelCount">The chunk's number of levels. Each that has no value counts as a null.</param>
    public ThriftStruct Describe(long levelCount)
    {
        ThriftStruct statistics = new ThriftStruct().WithInt64(ColumnStatistics.NullCount, levelCount - valueCount);
        if (min > max)
            return statistics;

        // The format wants a zero bound to cover both signs of zero.
        byte[] lowest = Plain(min == 0 ? -0.0 : min);
        byte[] highest = Plain(max == 0 ? 0.0 : max);

        // Readers take the older pair from a file that does not declare its columns' order.
        return statistics
            .WithBytes(ColumnStatistics.Min, lowest)
            .WithBytes(ColumnStatistics.Max, highest)
            .WithBytes(ColumnStatistics.LegacyMin, lowest)
            .WithBytes(ColumnStatistics.LegacyMax, highest);
    }

    /// <summary>A NaN is no part of the range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(ReadOnlySpan<T> values)
        where T : unmanaged, INumber<T>
    {
        valueCount += values.Length;
        if (values.IsEmpty)
            return;
        ReadOnlySpan<Vector<T>> blocks = MemoryMarshal.Cast<T, Vector<T>>(values);
        var lows = new Vector<T>(values[0]);
        Vector<T> highs = lows;
        foreach (Vector<T> block in blocks)
        {
            lows = Vector.MinNumber(lows, block);
            highs = Vector.MaxNumber(highs, block);
        }
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            Include(double.CreateTruncating(lows[lane]));
            Include(double.CreateTruncating(highs[lane]));
        }
        foreach (T value in values[(blocks.Length * Vector<T>.Count)..])
            Include(double.CreateTruncating(value));
    }

    private void Include(double value)
    {
        min = double.MinNumber(min, value);
        max = double.MaxNumber(max, value);
    }

    private byte[] Plain(double value) =>
        kind switch
        {
            ValueKind.Float32 => BitConverter.GetBytes((float)value),
            ValueKind.Float64 => BitConverter.GetBytes(value),
            _ => BitConverter.GetBytes(value != 0),
        };
}
