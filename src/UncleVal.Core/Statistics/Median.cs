using System.Buffers;
using System.Numerics;

namespace UncleVal.Statistics;

/// <summary>Exact order statistics of values that hold no NaN. An empty input gives NaN.</summary>
internal static class Median
{
    /// <summary>The ratio of a Gaussian's σ to its median absolute value.</summary>
    public const double ToSigma = 1.4826;

    /// <summary>Up to this length, counting the smaller values with vector compares beats sorting.</summary>
    private const int CountingLimit = 96;

    public static double Of(ReadOnlySpan<float> values) => Quantile(values, 0.5);

    /// <summary>Interpolates linearly between the two nearest order statistics.</summary>
    public static double Quantile(ReadOnlySpan<float> values, double probability)
    {
        if (values.IsEmpty)
            return double.NaN;

        float[] rented = ArrayPool<float>.Shared.Rent(values.Length);
        Span<float> work = rented.AsSpan(0, values.Length);
        double position = probability * (values.Length - 1);
        int below = (int)position;
        if (values.Length <= CountingLimit)
        {
            SortByCounting(values, work);
        }
        else
        {
            values.CopyTo(work);
            work.Sort();
        }
        double result = position == below ? work[below] : work[below] + ((position - below) * ((double)work[below + 1] - work[below]));
        ArrayPool<float>.Shared.Return(rented);
        return result;
    }

    /// <summary>Gives each value the number of values smaller than it, so equal values share a rank.</summary>
    public static void Ranks(ReadOnlySpan<float> values, Span<int> ranks)
    {
        int n = values.Length;
        if (n <= CountingLimit)
        {
            Span<float> padded = stackalloc float[CountingLimit + Vector<float>.Count];
            Span<int> counts = stackalloc int[CountingLimit + Vector<float>.Count];
            values.CopyTo(padded);
            for (int start = 0; start < n; start += Vector<float>.Count)
            {
                var block = new Vector<float>(padded[start..]);
                Vector<int> smaller = default;
                foreach (float value in values)
                    smaller -= Vector.LessThan(new Vector<float>(value), block);
                smaller.CopyTo(counts[start..]);
            }
            counts[..n].CopyTo(ranks);
            return;
        }

        float[] sorted = values.ToArray();
        int[] order = [.. Enumerable.Range(0, n)];
        Array.Sort(sorted, order);
        for (int i = 0, rank = 0; i < n; i++)
        {
            if (sorted[i] > sorted[rank])
                rank = i;
            ranks[order[i]] = rank;
        }
    }

    private static void SortByCounting(ReadOnlySpan<float> values, Span<float> sorted)
    {
        Span<int> ranks = stackalloc int[CountingLimit];
        Ranks(values, ranks);
        sorted.Fill(float.NaN);
        for (int i = 0; i < values.Length; i++)
            sorted[ranks[i]] = values[i];

        // Equal values share a rank and leave gaps after it.
        for (int i = 1; i < sorted.Length; i++)
        {
            if (float.IsNaN(sorted[i]))
                sorted[i] = sorted[i - 1];
        }
    }
}
