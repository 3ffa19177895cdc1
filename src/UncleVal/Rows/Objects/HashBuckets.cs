using UncleVal.LightCurves.Grouping;

namespace UncleVal.Rows.Objects;

/// <summary><see cref="Buckets"/> of records of any type, from all threads and ranks.</summary>
internal sealed class HashBuckets : IDisposable
{
    /// <summary>Small buckets are gathered together up to this size, so that ranks exchange few messages.</summary>
    private const int GatheredBytes = 16 << 20;

    private readonly Buckets buckets = new(memoryBytes: 16 << 20);
    private readonly ThreadLocal<BinaryWriter> writers = new(() => new BinaryWriter(new MemoryStream()));

    public void Add<T>(ulong hash, T record, Action<T, BinaryWriter> write)
    {
        BinaryWriter writer = writers.Value!;
        var bytes = (MemoryStream)writer.BaseStream;
        bytes.SetLength(0);
        write(record, writer);
        buckets.Add((int)(hash % Buckets.Count), bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    /// <summary>
    /// Lists of records, in no set order, each of which holds all the records of its hashes. Every rank gets all ranks'
    /// records, and must read to the end.
    /// </summary>
    public IEnumerable<List<T>> Gather<T>(Func<BinaryReader, T> read, Cluster? cluster)
    {
        double[] sizes = [.. Enumerable.Range(0, Buckets.Count).Select(bucket => (double)buckets.BytesIn(bucket))];
        cluster?.Sum(sizes);

        using var own = new MemoryStream();
        using var reader = new BinaryReader(own);
        byte[] buffer = [];
        double size = 0;
        for (int bucket = 0; bucket < Buckets.Count; bucket++)
        {
            own.Write(buckets.Read(bucket, ref buffer));
            size += sizes[bucket];
            if (size == 0 || (size < GatheredBytes && bucket + 1 < Buckets.Count))
                continue;

            List<T> records = [];
            own.Position = 0;
            while (own.Position < own.Length)
                records.Add(read(reader));
            cluster?.Merge(writer => own.WriteTo(writer.BaseStream), other => records.Add(read(other)));
            yield return records;
            own.SetLength(0);
            size = 0;
        }
    }

    public void Dispose()
    {
        buckets.Dispose();
        writers.Dispose();
    }
}
