using UncleVal.Statistics;

namespace UncleVal;

/// <summary>Exchanges records between the ranks of a cluster.</summary>
internal static class ClusterRecords
{
    /// <summary>
    /// Every rank receives every message, so they are sent in rounds to bound the memory of a large job.
    /// </summary>
    private const int RanksPerRound = 8;

    /// <summary>Sends this rank's records to all the others, and reads theirs in rank order.</summary>
    public static void Merge(this Cluster cluster, Action<BinaryWriter> writeAll, Action<BinaryReader> readOne)
    {
        foreach ((int rank, BinaryReader reader) in Messages(cluster, writeAll))
        {
            while (rank != cluster.Rank && reader.BaseStream.Position < reader.BaseStream.Length)
                readOne(reader);
        }
    }

    /// <summary>
    /// Merges every rank's tally into an empty one, in rank order, so that all ranks hold the same sums to the last
    /// bit.
    /// </summary>
    public static T MergeAll<T>(this Cluster cluster, T own, T empty)
        where T : IMergeable<T>
    {
        foreach ((_, BinaryReader reader) in Messages(cluster, own.Write))
            empty.Merge(reader);
        return empty;
    }

    private static IEnumerable<(int Rank, BinaryReader Reader)> Messages(Cluster cluster, Action<BinaryWriter> write)
    {
        using var mine = new MemoryStream();
        write(new BinaryWriter(mine));
        for (int round = 0; round * RanksPerRound < cluster.Size; round++)
        {
            foreach (
                (int rank, byte[] message) in cluster
                    .Exchange(cluster.Rank / RanksPerRound == round ? mine.ToArray() : [])
                    .Index()
            )
            {
                if (message.Length > 0)
                    yield return (rank, new BinaryReader(new MemoryStream(message)));
            }
        }
    }
}
