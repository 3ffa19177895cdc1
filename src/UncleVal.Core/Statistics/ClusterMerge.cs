namespace UncleVal.Statistics;

internal static class ClusterMerge
{
    /// <summary>Every rank receives every message, so they are sent in rounds to bound the memory of a large job.</summary>
    private const int RanksPerRound = 8;

    /// <summary>Merges every rank's tally into an empty one, in rank order, so that all ranks hold the same result.</summary>
    public static T MergeAll<T>(this Cluster cluster, T own, T empty)
        where T : IMergeable<T>
    {
        using var message = new MemoryStream();
        own.Write(new BinaryWriter(message));
        for (int round = 0; round * RanksPerRound < cluster.Size; round++)
        {
            foreach (byte[] received in cluster.Exchange(cluster.Rank / RanksPerRound == round ? message.ToArray() : []))
            {
                if (received.Length > 0)
                    empty.Merge(new BinaryReader(new MemoryStream(received)));
            }
        }
        return empty;
    }
}
