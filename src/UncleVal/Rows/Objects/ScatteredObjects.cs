using System.Collections;
using UncleVal.Splits;
using UncleVal.Tables;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Finds the objects whose rows are not all adjacent, on any thread or rank. As in a Bloom filter there are false
/// positives, which cost only time, but no false negatives.
/// </summary>
internal sealed class ScatteredObjects : IDisposable
{
    /// <summary>The scattered objects are marked by this many bits of their hash, in 2 MB.</summary>
    private const int MarkBits = 24;

    private readonly HashBuckets runs = new();
    private BitArray? marks;

    /// <summary>The same in every process.</summary>
    public static ulong Hash(ObjectKey id) => LongIndex.Mix(id.Text is null ? id.Number : id.Fingerprint);

    /// <summary>Notes one run of an object's rows. Any number of threads may do so at once.</summary>
    public void AddRun(ObjectKey id)
    {
        ulong hash = Hash(id);
        runs.Add(hash, hash, static (value, writer) => writer.Write(value));
    }

    /// <summary>Compares the runs of all ranks, after the last is added.</summary>
    public void Finish(Cluster? cluster)
    {
        foreach (List<ulong> hashes in runs.Gather(reader => reader.ReadUInt64(), cluster))
        {
            hashes.Sort();
            for (int i = 1; i < hashes.Count; i++)
            {
                if (hashes[i] != hashes[i - 1])
                    continue;
                marks ??= new BitArray(1 << MarkBits);
                marks[MarkOf(hashes[i])] = true;
            }
        }
    }

    public bool MayInclude(ObjectKey id) => marks is not null && marks[MarkOf(Hash(id))];

    public void Dispose() => runs.Dispose();

    private static int MarkOf(ulong hash) => (int)(hash >> (64 - MarkBits));
}
