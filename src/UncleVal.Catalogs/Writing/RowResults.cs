using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves.Grouping;
using UncleVal.Noise;
using UncleVal.Storage;

namespace UncleVal.Writing;

/// <summary>
/// A detrended value for each numbered row, which arrive in any order and are read in the rows' order. A row that got
/// none has none. The rows are cut into ranges, and each range is put in order in memory.
/// </summary>
internal sealed class RowResults(long rows, long memoryBytes) : IDisposable
{
    private readonly int rangeRows = (int)(rows / Buckets.Count) + 1;
    private readonly Buckets unordered = new(memoryBytes);
    private readonly SpillStore ordered = new(memoryBytes);

    /// <summary>Takes the results that are wanted. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<RowTag> tags, ReadOnlySpan<DetrendedValue> values)
    {
        for (int i = 0; i < tags.Length; i++)
        {
            (long range, long offset) = Math.DivRem(tags[i].Number, rangeRows);
            if (tags[i].IsWanted)
                unordered.Add((int)range, MemoryMarshal.AsBytes([new Result((int)offset, values[i])]));
        }
    }

    /// <summary>Ends the adding, and makes the results ready to be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutInOrder(CancellationToken cancellation)
    {
        Span<DetrendedValue> values = new DetrendedValue[rangeRows];
        byte[] buffer = [];
        for (int range = 0; range < Buckets.Count; range++)
        {
            cancellation.ThrowIfCancellationRequested();
            values.Fill(DetrendedValue.None);
            foreach (Result result in MemoryMarshal.Cast<byte, Result>(unordered.Read(range, ref buffer)))
                values[result.Offset] = result.Value;
            ordered.Add(MemoryMarshal.AsBytes(values));
        }
        unordered.Dispose();
    }

    /// <summary>Gives the results of consecutive rows. Any thread may call it.</summary>
    public void Read(long firstRow, Span<DetrendedValue> values) =>
        ordered.Read(firstRow * Unsafe.SizeOf<DetrendedValue>(), MemoryMarshal.AsBytes(values));

    public void Dispose()
    {
        unordered.Dispose();
        ordered.Dispose();
    }

    private readonly record struct Result(int Offset, DetrendedValue Value);
}
