using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves.Grouping;
using UncleVal.Noise;

namespace UncleVal.Writing.Buckets;

/// <summary>
/// A detrended value for each numbered row, which arrive in any order and are read in the rows' order. A row
/// that got none has none. The rows are cut into ranges, and each range is put in order in memory.
/// </summary>
internal sealed class RowResults(long rows, long memoryBytes) : IDisposable
{
    private readonly int rangeRows = (int)(rows / RecordBuckets.Count) + 1;
    private readonly RecordBuckets unordered = new(Unsafe.SizeOf<Result>(), memoryBytes);
    private readonly SpillStore ordered = new(memoryBytes);
    private readonly List<SpillStore.Block> ranges = [];
    private readonly Lock gate = new();

    /// <summary>Takes the results where <paramref name="wanted"/> is set. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<long> rowNumbers, ReadOnlySpan<bool> wanted, ReadOnlySpan<DetrendedValue> values)
    {
        lock (gate)
        {
            for (int i = 0; i < rowNumbers.Length; i++)
            {
                if (!wanted[i])
                    continue;
                (long range, long offset) = Math.DivRem(rowNumbers[i], rangeRows);
                var result = new Result((int)offset, values[i]);
                unordered.Add((int)range, MemoryMarshal.AsBytes(new ReadOnlySpan<Result>(in result)));
            }
        }
    }

    /// <summary>Ends the adding, and makes the results ready to be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutInOrder(CancellationToken cancellation)
    {
        Span<DetrendedValue> values = new DetrendedValue[rangeRows];
        for (int range = 0; range < RecordBuckets.Count; range++)
        {
            cancellation.ThrowIfCancellationRequested();
            values.Fill(DetrendedValue.None);
            foreach (ReadOnlyMemory<byte> block in unordered.Read(range))
            {
                foreach (Result result in MemoryMarshal.Cast<byte, Result>(block.Span))
                    values[result.Offset] = result.Value;
            }
            ranges.Add(ordered.Add(MemoryMarshal.AsBytes(values)));
        }
        unordered.Dispose();
    }

    /// <summary>Gives the results of consecutive rows. Any thread may call it.</summary>
    public void Read(long firstRow, Span<DetrendedValue> values)
    {
        Debug.Assert(ranges.Count == RecordBuckets.Count, "PutInOrder comes before any reading.");
        int done = 0;
        while (done < values.Length)
        {
            (long range, long offset) = Math.DivRem(firstRow + done, rangeRows);
            int count = (int)Math.Min(values.Length - done, rangeRows - offset);
            int byteOffset = (int)offset * Unsafe.SizeOf<DetrendedValue>();
            ordered.Read(ranges[(int)range], byteOffset, MemoryMarshal.AsBytes(values.Slice(done, count)));
            done += count;
        }
    }

    public void Dispose()
    {
        unordered.Dispose();
        ordered.Dispose();
    }

    private readonly record struct Result(int Offset, DetrendedValue Value);
}
