using System.Numerics;
using System.Runtime.CompilerServices;
using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// Bartels's rank version of von Neumann's ratio, Σ(R[i+1] − R[i])² / Σ(R[i] − mean R)². For independent values of any
/// distribution and scale it has mean 2 and variance 4(n−2)(5n²−2n−9) / (5n(n+1)(n−1)²).
/// </summary>
internal static class RankAutocorrelation
{
    private const int ShortCurve = 256;

    /// <summary>How many standard deviations the ratio lies below 2: large for a smooth curve. Zero for fewer than 4 values.</summary>
    [SkipLocalsInit]
    public static double Significance(ReadOnlySpan<float> values)
    {
        if (values.Length < 4)
            return 0;

        bool isShort = values.Length <= ShortCurve;
        Span<int> ranks = isShort ? (stackalloc int[ShortCurve])[..values.Length] : new int[values.Length];
        Median.Ranks(values, ranks);
        (double jumps, double sum, double squares) = isShort ? Sums<int>(ranks) : Sums<double>(ranks);

        double n = values.Length;
        double spread = squares - (sum * sum / n), variance = 4 * (n - 2) * ((5 * n * n) - (2 * n) - 9) / (5 * n * (n + 1) * (n - 1) * (n - 1));
        return spread > 0 ? (2 - (jumps / spread)) / Math.Sqrt(variance) : 0;
    }

    private static (double Jumps, double Sum, double Squares) Sums<T>(ReadOnlySpan<int> ranks)
        where T : INumberBase<T>
    {
        T jumps = T.Zero, sum = T.Zero, squares = T.Zero, last = T.CreateTruncating(ranks[0]);
        foreach (int next in ranks)
        {
            T rank = T.CreateTruncating(next), jump = rank - last;
            (jumps, sum, squares, last) = (jumps + (jump * jump), sum + rank, squares + (rank * rank), rank);
        }
        return (double.CreateTruncating(jumps), double.CreateTruncating(sum), double.CreateTruncating(squares));
    }
}
