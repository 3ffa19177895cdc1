namespace UncleVal;

/// <summary>Exchanges runs of records between the ranks of a cluster.</summary>
internal static class ClusterRecords
{
    /// <summary>Sends this rank's records to all the others, and reads theirs in rank order.</summary>
    public static void Merge(this Cluster cluster, Action<BinaryWriter> writeAll, Action<BinaryReader> readOne)
    {
        using var mine = new MemoryStream();
        using (var writer = new BinaryWriter(mine))
            writeAll(writer);
        foreach ((int rank, byte[] message) in cluster.Exchange(mine.ToArray()).Index())
        {
            using var reader = new BinaryReader(new MemoryStream(message));
            while (rank != cluster.Rank && reader.BaseStream.Position < message.Length)
                readOne(reader);
        }
    }
}
