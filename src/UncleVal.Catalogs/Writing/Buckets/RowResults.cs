using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves.Grouping;

namespace UncleVal.Writing.Buckets;

/// <summary>
/// A flux and an error for each numbered row, which arrive in any order and are read in the rows' order. A row
/// that got none has NaN. The rows are cut into ranges, and each range is put in order in memory.
/// </summary>
internal sealed class RowResults(long rows, long memoryBytes) : IDisposable
{
    private readonly int rangeRows = (int)(rows / RecordBuckets.Count) + 1;
    private readonly RecordBuckets unordered = new(Unsafe.SizeOf<Result>(), memoryBytes);
    private readonly SpillStore ordered = new(memoryBytes);
    private readonly List<(SpillStore.Block Flux, SpillStore.Block FluxErr)> ranges = [];
    private readonly Lock gate = new();

    /// <summary>Takes the results where <paramref name="wanted"/> is set. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        ReadOnlySpan<long> rowNumbers,
        ReadOnlySpan<bool> wanted,
        ReadOnlySpan<float> flux,
        ReadOnlySpan<float> fluxErr
    )
    {
        lock (gate)
        {
            for (int i = 0; i < rowNumbers.Length; i++)
            {
                if (!wanted[i])
                    continue;
                (long range, long offset) = Math.DivRem(rowNumbers[i], rangeRows);
                var result = new Result((int)offset, flux[i], fluxErr[i]);
                unordered.Add((int)range, MemoryMarshal.AsBytes(new ReadOnlySpan<Result>(in result)));
            }
        }
    }

    /// <summary>Ends the adding, and makes the results ready to be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutInOrder(CancellationToken cancellation)
    {
        Span<float> flux = new float[rangeRows];
        Span<float> fluxErr = new float[rangeRows];
        for (int range = 0; range < RecordBuckets.Count; range++)
        {
            cancellation.ThrowIfCancellationRequested();
            flux.Fill(float.NaN);
            fluxErr.Fill(float.NaN);
            foreach (ReadOnlyMemory<byte> block in unordered.Read(range))
            {
                foreach (Result result in MemoryMarshal.Cast<byte, Result>(block.Span))
                {
                    flux[result.Offset] = result.Flux;
                    fluxErr[result.Offset] = result.FluxErr;
                }
            }
            ranges.Add((ordered.Add(MemoryMarshal.AsBytes(flux)), ordered.Add(MemoryMarshal.AsBytes(fluxErr))));
        }
        unordered.Dispose();
    }

    /// <summary>Gives the results of consecutive rows. Any thread may call it.</summary>
    public void Read(long firstRow, Span<float> flux, Span<float> fluxErr)
    {
        Debug.Assert(ranges.Count == RecordBuckets.Count, "PutInOrder comes before any reading.");
        int done = 0;
        while (done < flux.Length)
        {
            (long range, long offset) = Math.DivRem(firstRow + done, rangeRows);
            int count = (int)Math.Min(flux.Length - done, rangeRows - offset);
            int byteOffset = (int)offset * sizeof(float);
            ordered.Read(ranges[(int)range].Flux, byteOffset, MemoryMarshal.AsBytes(flux.Slice(done, count)));
            ordered.Read(ranges[(int)range].FluxErr, byteOffset, MemoryMarshal.AsBytes(fluxErr.Slice(done, count)));
            done += count;
        }
    }

    public void Dispose()
    {
        unordered.Dispose();
        ordered.Dispose();
    }

    private readonly record struct Result(int Offset, float Flux, float FluxErr);
}
