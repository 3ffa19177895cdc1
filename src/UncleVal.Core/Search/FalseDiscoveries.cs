namespace UncleVal.Search;

/// <summary>The procedure of Benjamini and Hochberg (1995).</summary>
internal static class FalseDiscoveries
{
    /// <summary>For each test, the least false discovery rate at which it would be listed.</summary>
    /// <param name="chances">The p-values of all the tests, rising.</param>
    public static double[] QValues(ReadOnlySpan<double> chances)
    {
        double[] q = new double[chances.Length];
        double least = 1;
        for (int rank = chances.Length; rank >= 1; rank--)
            q[rank - 1] = least = Math.Min(least, chances[rank - 1] * chances.Length / rank);
        return q;
    }
}
