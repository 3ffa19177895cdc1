using System.Diagnostics;
using UncleVal.LightCurves.Grouping;
using UncleVal.Tables;

namespace UncleVal.Writing.Buckets;

/// <summary>
/// Records of one size, sorted into numbered buckets in bounded memory. A bucket keeps its records in the order in
/// which they were added. One thread at a time may add, and afterwards any number may read.
/// </summary>
/// <param name="recordBytes">The size of a record.</param>
/// <param name="memoryBytes">How much of the full blocks stays in memory before the disk is used.</param>
internal sealed class RecordBuckets(int recordBytes, long memoryBytes) : IDisposable
{
    /// <summary>With this many, a bucket of a billion rows holds a million, which is under 100 MB.</summary>
    public const int Count = 1024;

    /// <summary>Large enough for a disk to read well, while every bucket's open block together takes 64 MB.</summary>
    private const int BlockBytes = 64 << 10;

    private readonly int blockLength = Math.Max(1, BlockBytes / recordBytes) * recordBytes;
    private readonly SpillStore store = new(memoryBytes);
    private readonly List<SpillStore.Block>[] full =
    [
        .. Enumerable.Range(0, Count).Select(_ => new List<SpillStore.Block>()),
    ];
    private readonly byte[][] open = [.. Enumerable.Repeat(Array.Empty<byte>(), Count)];
    private readonly int[] openLengths = new int[Count];

    public void Add(int bucket, ReadOnlySpan<byte> record)
    {
        Debug.Assert(record.Length == recordBytes, "All records have one size.");
        ref int length = ref openLengths[bucket];
        if (length == open[bucket].Length)
            Array.Resize(ref open[bucket], Math.Clamp(4 * length, recordBytes, blockLength));
        record.CopyTo(open[bucket].AsSpan(length));
        length += recordBytes;
        if (length < blockLength)
            return;
        full[bucket].Add(store.Add(open[bucket]));
        length = 0;
    }

    public long RecordsIn(int bucket) => (((long)full[bucket].Count * blockLength) + openLengths[bucket]) / recordBytes;

    /// <summary>A bucket's records, a block at a time. Each block holds until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Read(int bucket)
    {
        byte[] buffer = [];
        foreach (SpillStore.Block block in full[bucket])
        {
            Memory<byte> bytes = Buffers.Reserve(ref buffer, blockLength).AsMemory(0, blockLength);
            store.Read(block, 0, bytes.Span);
            yield return bytes;
        }
        yield return open[bucket].AsMemory(0, openLengths[bucket]);
    }

    public void Dispose() => store.Dispose();
}
