using UncleVal.LightCurves.Grouping;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Brings together the records that have the same hash, from all threads and ranks, in bounded memory. What does not
/// fit waits in a scratch file. Any number of threads may add at once.
/// </summary>
internal sealed class HashBuckets : IDisposable
{
    private const int BucketCount = 256;
    private const int BlockBytes = 32 << 10;
    private const int MemoryBytes = 16 << 20;

    /// <summary>Small buckets are gathered together up to this size, so that ranks exchange few messages.</summary>
    private const int GatheredBytes = 16 << 20;

    private readonly Lock gate = new();
    private readonly SpillStore store = new(MemoryBytes);
    private readonly Bucket[] buckets = [.. Enumerable.Range(0, BucketCount).Select(_ => new Bucket())];

    public void Add<T>(ulong hash, T record, Action<T, BinaryWriter> write)
    {
        Bucket bucket = buckets[hash % BucketCount];
        lock (bucket.Gate)
        {
            write(record, bucket.Writer);
            if (bucket.Recent.Length < BlockBytes)
                return;
            int length = (int)bucket.Recent.Length;
            lock (gate)
                bucket.Blocks.Add((store.Add(bucket.Recent.GetBuffer().AsSpan(0, length)), length));
            bucket.Recent.SetLength(0);
        }
    }

    /// <summary>
    /// Lists of records, in no set order, each of which holds all the records of its hashes. Every rank gets all ranks'
    /// records, and must read to the end.
    /// </summary>
    public IEnumerable<List<T>> Gather<T>(Func<BinaryReader, T> read, Cluster? cluster)
    {
        double[] sizes = [.. buckets.Select(bucket => (double)bucket.Length)];
        cluster?.Sum(sizes);

        int first = 0;
        double size = 0;
        for (int end = 1; end <= BucketCount; end++)
        {
            size += sizes[end - 1];
            if (size == 0 || (size < GatheredBytes && end < BucketCount))
                continue;

            List<T> records = [];
            using MemoryStream own = Load(buckets[first..end]);
            using var reader = new BinaryReader(own);
            while (own.Position < own.Length)
                records.Add(read(reader));
            cluster?.Merge(writer => own.WriteTo(writer.BaseStream), other => records.Add(read(other)));
            yield return records;
            first = end;
            size = 0;
        }
    }

    public void Dispose() => store.Dispose();

    private MemoryStream Load(Bucket[] some)
    {
        byte[] bytes = new byte[some.Sum(bucket => bucket.Length)];
        int filled = 0;
        foreach (Bucket bucket in some)
        {
            foreach ((SpillStore.Block block, int length) in bucket.Blocks)
            {
                store.Read(block, 0, bytes.AsSpan(filled, length));
                filled += length;
            }
            int recent = (int)bucket.Recent.Length;
            bucket.Recent.GetBuffer().AsSpan(0, recent).CopyTo(bytes.AsSpan(filled));
            filled += recent;
        }
        return new MemoryStream(bytes);
    }

    private sealed class Bucket
    {
        public Bucket() => Writer = new BinaryWriter(Recent);

        public Lock Gate { get; } = new();

        /// <summary>The records that have not yet filled a block.</summary>
        public MemoryStream Recent { get; } = new();

        public BinaryWriter Writer { get; }

        public List<(SpillStore.Block Block, int Length)> Blocks { get; } = [];

        public long Length => Recent.Length + Blocks.Sum(block => (long)block.Length);
    }
}
