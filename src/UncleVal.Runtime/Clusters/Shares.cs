namespace UncleVal.Clusters;

/// <summary>Shares work out among the ranks of a job.</summary>
internal static class Shares
{
    /// <summary>Each piece's rank. The largest goes first, each to the rank that has least so far.</summary>
    public static int[] BySize(IReadOnlyList<double> sizes, int ranks)
    {
        int[] owners = new int[sizes.Count];
        double[] loads = new double[ranks];
        foreach (int piece in Enumerable.Range(0, owners.Length).OrderByDescending(piece => sizes[piece]))
        {
            owners[piece] = Array.IndexOf(loads, loads.Min());
            loads[owners[piece]] += sizes[piece];
        }
        return owners;
    }
}
