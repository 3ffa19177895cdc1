using System.Numerics;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// The one way in which what belongs together is brought together in bounded memory: records go into numbered buckets,
/// which keep them in the order of adding and spill in blocks. Any number of threads may add, and afterwards read.
/// </summary>
/// <param name="memoryBytes">How much of the full blocks stays in memory before the disk is used.</param>
internal sealed class Buckets(long memoryBytes) : IDisposable
{
    /// <summary>With this many, a bucket of a billion rows holds a million, which is under 100 MB.</summary>
    public const int Count = 1 << Bits;
    private const int Bits = 10;

    /// <summary>Large enough for a disk to read well, while every bucket's open block together takes 32 MB.</summary>
    private const int BlockBytes = 32 << 10;

    private readonly Lock gate = new();
    private readonly SpillStore store = new(memoryBytes);
    private readonly Bucket[] buckets = [.. Enumerable.Range(0, Count).Select(_ => new Bucket())];

    public long BytesInMemory => store.Length - store.BytesOnDisk;

    public long BytesOnDisk => store.BytesOnDisk;

    public static int Of(ulong hash) => (int)(hash >> (64 - Bits));

    public void Add(int number, ReadOnlySpan<byte> records)
    {
        Bucket bucket = buckets[number];
        lock (bucket.Gate)
        {
            while (!records.IsEmpty)
            {
                int count = Math.Min(records.Length, BlockBytes - bucket.Filled);
                Buffers.Grow(ref bucket.Open, (int)BitOperations.RoundUpToPowerOf2((uint)(bucket.Filled + count)));
                records[..count].CopyTo(bucket.Open.AsSpan(bucket.Filled));
                records = records[count..];
                bucket.Filled = (bucket.Filled + count) % BlockBytes;
                if (bucket.Filled > 0)
                    continue;
                lock (gate)
                    bucket.Blocks.Add(store.Add(bucket.Open));
            }
        }
    }

    public long BytesIn(int number) => ((long)buckets[number].Blocks.Count * BlockBytes) + buckets[number].Filled;

    /// <summary>All of a bucket's records, in a buffer that grows to hold them.</summary>
    public Span<byte> Read(int number, ref byte[] buffer)
    {
        Bucket bucket = buckets[number];
        int length = checked((int)BytesIn(number));
        Span<byte> records = Buffers.Reserve(ref buffer, length).AsSpan(0, length);
        for (int block = 0; block < bucket.Blocks.Count; block++)
            store.Read(bucket.Blocks[block], records.Slice(block * BlockBytes, BlockBytes));
        bucket.Open.AsSpan(0, bucket.Filled).CopyTo(records[^bucket.Filled..]);
        return records;
    }

    public void Dispose() => store.Dispose();

    private sealed class Bucket
    {
        public readonly Lock Gate = new();
        public readonly List<long> Blocks = [];
        public byte[] Open = [];
        public int Filled;
    }
}
