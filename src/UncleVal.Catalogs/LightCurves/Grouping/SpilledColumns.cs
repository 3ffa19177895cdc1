using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Columns of a table, ordered so that the rows of a range of buckets are quick to fetch. An object's bucket is a hash
/// of its id. The rows are cut into runs, and each run is ordered by bucket and stored column by column.
/// </summary>
/// <remarks>
/// A bucket's share of one run is a few hundred rows, too few for a read from disk. So every <see cref="MergeWidth"/>
/// runs are merged into a long one. The size of a read then does not fall as the table grows, and the time is linear.
/// </remarks>
internal sealed class SpilledColumns : IDisposable
{
    public const int Buckets = 1 << BucketBits;
    private const int BucketBits = 12;

    /// <summary>
    /// How many runs are merged at once. The square root of <see cref="Buckets"/> gives merging and fetching reads of
    /// the same size.
    /// </summary>
    private const int MergeWidth = 64;

    private readonly int[] widths;
    private readonly GroupingSizes sizes;
    private readonly CancellationToken cancellation;
    private readonly byte[][] pending;
    private readonly List<Run> merged = [];
    private readonly List<Run> unmerged = [];
    private readonly SpillStore mergedStore = new(0);
    private SpillStore unmergedStore;
    private int pendingRows;
    private int[] order = [];
    private byte[] scratch = [];

    /// <param name="widths">
    /// The bytes in a value of each column, 4 or 8. The first column holds the objects' keys.
    /// </param>
    /// <param name="sizes">How much is held in memory.</param>
    /// <param name="cancellation">Stops a merge.</param>
    public SpilledColumns(int[] widths, GroupingSizes sizes, CancellationToken cancellation)
    {
        Debug.Assert(widths[0] == sizeof(long), "The first column holds 64-bit keys.");
        this.widths = widths;
        this.sizes = sizes;
        this.cancellation = cancellation;
        pending = [.. widths.Select(_ => Array.Empty<byte>())];
        unmergedStore = new SpillStore(sizes.MemoryBytes);
    }

    /// <summary>Whether the keys are kept as a column, and not only used for the order.</summary>
    public bool StoresKeys { get; init; } = true;

    /// <summary>The rows that may be added before the run is full.</summary>
    public int Room => sizes.RunRows - pendingRows;

    public long BytesInMemory => unmergedStore.Length - unmergedStore.BytesOnDisk;

    public long BytesOnDisk => unmergedStore.BytesOnDisk + mergedStore.BytesOnDisk;

    /// <summary>How many reads fetching has taken.</summary>
    public long Reads => unmergedStore.Reads + mergedStore.Reads;

    private List<Run> Runs => merged.Count > 0 ? merged : unmerged;

    private int FirstStored => StoresKeys ? 0 : 1;

    /// <summary>
    /// Copies a column's next values, at most <see cref="Room"/> of them, from the indices of a source.
    /// </summary>
    public void Put(int column, ReadOnlySpan<byte> source, ReadOnlySpan<int> indices)
    {
        Buffers.Grow(ref pending[column], (pendingRows + indices.Length) * widths[column]);
        Pick(source, widths[column], indices, pending[column].AsSpan(pendingRows * widths[column]));
    }

    /// <summary>Accepts the rows that have been put into every column.</summary>
    public void Advance(int rows)
    {
        Debug.Assert(rows <= Room, "A run never grows past its size.");
        pendingRows += rows;
        if (Room == 0)
            EndRun();
    }

    /// <summary>Ends the adding, after which any number of threads may fetch.</summary>
    public void Finish()
    {
        EndRun();
        if (merged.Count > 0 && unmerged.Count > 0)
            Merge();
        Array.Fill(pending, []);
        order = [];
        scratch = [];
    }

    public long RowsIn(int firstBucket, int endBucket) =>
        Runs.Sum(run => (long)run.Starts[endBucket] - run.Starts[firstBucket]);

    /// <summary>
    /// Fetches a column's values in a range of buckets. Those of one object keep the order of the table.
    /// </summary>
    public void Fetch(int column, int firstBucket, int endBucket, Span<byte> destination) =>
        Fetch(merged.Count > 0 ? mergedStore : unmergedStore, Runs, column, firstBucket, endBucket, destination);

    /// <summary>Whether another pass over the table found the same objects in the same places.</summary>
    public bool IsAlignedWith(SpilledColumns other) =>
        Runs.Count == other.Runs.Count
        && Runs.Zip(other.Runs).All(pair => pair.First.Starts.SequenceEqual(pair.Second.Starts));

    public void Dispose()
    {
        unmergedStore.Dispose();
        mergedStore.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] OrderByBucket(ReadOnlySpan<long> keys, Span<int> order)
    {
        int[] starts = new int[Buckets + 1];
        foreach (long key in keys)
            starts[(LongIndex.Mix(key) >> (64 - BucketBits)) + 1]++;
        for (int bucket = 0; bucket < Buckets; bucket++)
            starts[bucket + 1] += starts[bucket];
        int[] next = [.. starts];
        for (int i = 0; i < keys.Length; i++)
            order[next[LongIndex.Mix(keys[i]) >> (64 - BucketBits)]++] = i;
        return starts;
    }

    private static void Pick(ReadOnlySpan<byte> source, int width, ReadOnlySpan<int> indices, Span<byte> destination)
    {
        if (width == sizeof(long))
            Gather.Into(MemoryMarshal.Cast<byte, long>(source), indices, MemoryMarshal.Cast<byte, long>(destination));
        else
            Gather.Into(MemoryMarshal.Cast<byte, int>(source), indices, MemoryMarshal.Cast<byte, int>(destination));
    }

    private void Fetch(
        SpillStore store,
        List<Run> runs,
        int column,
        int firstBucket,
        int endBucket,
        Span<byte> destination
    )
    {
        int width = widths[column];
        foreach (Run run in runs)
        {
            int length = (run.Starts[endBucket] - run.Starts[firstBucket]) * width;
            store.Read(run.Blocks[column], (long)run.Starts[firstBucket] * width, destination[..length]);
            destination = destination[length..];
        }
    }

    private void EndRun()
    {
        Span<int> byBucket = Buffers.Reserve(ref order, pendingRows).AsSpan(0, pendingRows);
        ReadOnlySpan<long> keys = MemoryMarshal.Cast<byte, long>(pending[0].AsSpan())[..pendingRows];
        var run = new Run(OrderByBucket(keys, byBucket), new SpillStore.Block[widths.Length]);
        for (int column = FirstStored; column < widths.Length; column++)
        {
            int length = pendingRows * widths[column];
            Pick(pending[column], widths[column], byBucket, Buffers.Reserve(ref scratch, length));
            run.Blocks[column] = unmergedStore.Add(scratch.AsSpan(0, length));
        }
        pendingRows = 0;
        unmerged.Add(run);
        if (unmerged.Count == MergeWidth)
            Merge();
    }

    private void Merge()
    {
        var run = new Run(new int[Buckets + 1], new SpillStore.Block[widths.Length]);
        for (int bucket = 0; bucket <= Buckets; bucket++)
            run.Starts[bucket] = unmerged.Sum(part => part.Starts[bucket]);

        byte[] interleaved = [];
        for (int column = FirstStored; column < widths.Length; column++)
        {
            run.Blocks[column] = mergedStore.Add([]);
            for (int first = 0; first < Buckets; first += Buckets / MergeWidth)
            {
                cancellation.ThrowIfCancellationRequested();
                int end = first + (Buckets / MergeWidth);
                int length = (run.Starts[end] - run.Starts[first]) * widths[column];
                Fetch(unmergedStore, unmerged, column, first, end, Buffers.Reserve(ref scratch, length));
                Interleave(scratch, widths[column], first, end, Buffers.Reserve(ref interleaved, length));
                mergedStore.Add(interleaved.AsSpan(0, length));
            }
        }
        merged.Add(run);
        unmerged.Clear();
        unmergedStore.Dispose();
        unmergedStore = new SpillStore(sizes.MemoryBytes);
    }

    /// <summary>Reorders values that go by run and then by bucket, so that they go by bucket and then by run.</summary>
    private void Interleave(byte[] source, int width, int firstBucket, int endBucket, Span<byte> destination)
    {
        int[] next = new int[unmerged.Count];
        for (int run = 1; run < unmerged.Count; run++)
        {
            next[run] =
                next[run - 1] + ((unmerged[run - 1].Starts[endBucket] - unmerged[run - 1].Starts[firstBucket]) * width);
        }
        for (int bucket = firstBucket; bucket < endBucket; bucket++)
        {
            for (int run = 0; run < unmerged.Count; run++)
            {
                int length = (unmerged[run].Starts[bucket + 1] - unmerged[run].Starts[bucket]) * width;
                source.AsSpan(next[run], length).CopyTo(destination);
                destination = destination[length..];
                next[run] += length;
            }
        }
    }

    /// <summary>The row at which each bucket starts, and where each column is in the store.</summary>
    private sealed record Run(int[] Starts, SpillStore.Block[] Blocks);
}

/// <summary>
/// The rows in one sorted run, the target for the rows in one part, and the bytes kept in memory before the disk is
/// used.
/// </summary>
internal sealed record GroupingSizes(int RunRows, int PartRows, long MemoryBytes)
{
    public static GroupingSizes Default { get; } = new(1 << 20, 1 << 18, 128 << 20);
}
