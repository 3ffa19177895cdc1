using System.Buffers;
using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// Bartels's rank version of von Neumann's ratio, Σ(R[i+1] − R[i])² / Σ(R[i] − mean R)². For independent values of any
/// distribution and scale it has mean 2 and variance 4(n−2)(5n²−2n−9) / (5n(n+1)(n−1)²).
/// </summary>
internal static class RankAutocorrelation
{
    /// <summary>How many standard deviations the ratio lies below 2: large for a smooth curve. Zero for fewer than 4 values.</summary>
    public static double Significance(ReadOnlySpan<float> values)
    {
        if (values.Length < 4)
            return 0;

        int[] ranks = ArrayPool<int>.Shared.Rent(values.Length);
        Median.Ranks(values, ranks);
        double n = values.Length, jumps = 0, sum = ranks[0], squares = sum * sum;
        for (int i = 1; i < values.Length; i++)
        {
            double rank = ranks[i], jump = rank - ranks[i - 1];
            (jumps, sum, squares) = (jumps + (jump * jump), sum + rank, squares + (rank * rank));
        }
        ArrayPool<int>.Shared.Return(ranks);

        double spread = squares - (sum * sum / n), variance = 4 * (n - 2) * ((5 * n * n) - (2 * n) - 9) / (5 * n * (n + 1) * (n - 1) * (n - 1));
        return spread > 0 ? (2 - (jumps / spread)) / Math.Sqrt(variance) : 0;
    }
}
