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

    /// <summary>Fewer values than this say nothing of their order.</summary>
    public const int MinLength = 4;

    /// <summary>The correlation with its standard error.</summary>
    public static Estimate EstimateOf(ReadOnlySpan<float> values) =>
        values.Length < MinLength
            ? Estimate.None
            : new Estimate((float)Of(values), (float)StandardError(values.Length));

    /// <summary>The standard deviation of <see cref="Of"/> for so many independent values.</summary>
    public static double StandardError(double n) =>
        Math.Sqrt((n - 2) * ((5 * n * n) - (2 * n) - 9) / (5 * n * (n + 1) * (n - 1) * (n - 1)));

    /// <summary>
    /// One less half the ratio, which is the correlation of each rank with the next: near 1 for a smooth curve, and 0
    /// on average for noise. Zero for fewer than <see cref="MinLength"/> values.
    /// </summary>
    [SkipLocalsInit]
    public static double Of(ReadOnlySpan<float> values)
    {
        if (values.Length < MinLength)
            return 0;

        bool isShort = values.Length <= ShortCurve;
        Span<int> ranks = isShort ? (stackalloc int[ShortCurve])[..values.Length] : new int[values.Length];
        Median.Ranks(values, ranks);
        (double jumps, double sum, double squares) =
            isShort && ranks.Length > Vector<int>.Count ? VectorSums(ranks) : Sums(ranks);

        double spread = squares - (sum * sum / values.Length);
        return spread > 0 ? 1 - (jumps / spread / 2) : 0;
    }

    private static (double Jumps, double Sum, double Squares) Sums(ReadOnlySpan<int> ranks)
    {
        double jumps = 0;
        double sum = 0;
        double squares = 0;
        double last = ranks[0];
        foreach (double rank in ranks)
        {
            jumps += (rank - last) * (rank - last);
            sum += rank;
            squares += rank * rank;
            last = rank;
        }
        return (jumps, sum, squares);
    }

    /// <summary>
    /// For a curve short enough that the sums fit an integer. The last vector overlaps the one before it.
    /// </summary>
    private static (double Jumps, double Sum, double Squares) VectorSums(ReadOnlySpan<int> ranks)
    {
        Vector<int> jumps = default;
        Vector<int> sum = default;
        Vector<int> squares = default;
        for (int start = 1; start < ranks.Length; start += Vector<int>.Count)
        {
            int at = Math.Min(start, ranks.Length - Vector<int>.Count);
            Vector<int> isNew = Vector.GreaterThanOrEqual(Vector<int>.Indices, new Vector<int>(start - at));
            Vector<int> rank = new Vector<int>(ranks[at..]) & isNew;
            Vector<int> jump = (rank - new Vector<int>(ranks[(at - 1)..])) & isNew;
            jumps += jump * jump;
            sum += rank;
            squares += rank * rank;
        }
        return (Vector.Sum(jumps), Vector.Sum(sum) + ranks[0], Vector.Sum(squares) + (ranks[0] * ranks[0]));
    }
}
