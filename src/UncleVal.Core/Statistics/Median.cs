using System.Buffers;
using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UncleVal.Statistics;

/// <summary>Exact order statistics of values that hold no NaN. An empty input gives NaN.</summary>
internal static class Median
{
    /// <summary>The ratio of a Gaussian's σ to its median absolute value.</summary>
    public const double ToSigma = 1.4826;

    /// <summary>Up to this length, counting the smaller values with vector compares beats sorting.</summary>
    private const int CountingLimit = 96;

    /// <summary>Selection leaves a part this short to an insertion sort.</summary>
    private const int SelectionLimit = 8;

    public static double Of(ReadOnlySpan<float> values) => Quantile(values, 0.5);

    /// <summary>Interpolates linearly between the two nearest order statistics.</summary>
    public static double Quantile(ReadOnlySpan<float> values, double probability)
    {
        if (values.IsEmpty)
            return double.NaN;

        Debug.Assert(probability is >= 0 and <= 1, "A quantile lies between the extremes.");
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
            Select(work, below);
        }
        double result =
            position == below
                ? work[below]
                : work[below] + ((position - below) * ((double)work[below + 1] - work[below]));
        ArrayPool<float>.Shared.Return(rented);
        return result;
    }

    /// <summary>Gives each value the number of values smaller than it, so equal values share a rank.</summary>
    [SkipLocalsInit]
    public static void Ranks(ReadOnlySpan<float> values, Span<int> ranks)
    {
        int n = values.Length;
        if (n <= CountingLimit)
        {
            // The lanes past the values are counted but never read.
            Span<float> padded = stackalloc float[CountingLimit + (4 * Vector<float>.Count)];
            Span<int> counts = stackalloc int[CountingLimit + (4 * Vector<float>.Count)];
            values.CopyTo(padded);
            for (int start = 0, step = Vector<float>.Count; start < n; start += 4 * step)
            {
                Vector<float> a = new(padded[start..]);
                Vector<float> b = new(padded[(start + step)..]);
                Vector<float> c = new(padded[(start + (2 * step))..]);
                Vector<float> d = new(padded[(start + (3 * step))..]);
                Vector<int> belowA = default;
                Vector<int> belowB = default;
                Vector<int> belowC = default;
                Vector<int> belowD = default;
                foreach (float value in values)
                {
                    var x = new Vector<float>(value);
                    belowA -= Vector.LessThan(x, a);
                    belowB -= Vector.LessThan(x, b);
                    belowC -= Vector.LessThan(x, c);
                    belowD -= Vector.LessThan(x, d);
                }
                belowA.CopyTo(counts[start..]);
                belowB.CopyTo(counts[(start + step)..]);
                belowC.CopyTo(counts[(start + (2 * step))..]);
                belowD.CopyTo(counts[(start + (3 * step))..]);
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

    /// <summary>Puts the values of one rank and the next where sorting would, by Hoare's selection.</summary>
    private static void Select(Span<float> values, int rank)
    {
        int start = 0;
        int end = values.Length;

        // Bad pivots could make this quadratic, so after so many rounds the rest is sorted.
        for (int rounds = 2 * int.Log2(values.Length); rounds > 0 && end - start > SelectionLimit; rounds--)
        {
            Span<float> part = values[start..end];
            float pivot = MiddleOf(part[0], part[part.Length / 2], part[^1]);
            int smaller = start + MoveToFront(part, limit: pivot);
            if (rank < smaller)
                end = smaller;
            else if (smaller > start)
                start = smaller;
            else
                start += MoveToFront(part, limit: MathF.BitIncrement(pivot));

            // Only a run of values that equal the pivot can have been passed over, and they are in their places.
            end = rank < start ? start : end;
        }
        values[start..end].Sort();
        if (rank + 1 >= end && rank + 1 < values.Length)
            values[rank + 1] = TensorPrimitives.Min<float>(values[(rank + 1)..]);
    }

    private static float MiddleOf(float a, float b, float c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    /// <summary>Moves the values below a limit to the front, with no branch to mispredict, and counts them.</summary>
    private static int MoveToFront(Span<float> values, float limit)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            values[i] = values[count];
            values[count] = value;
            count += value < limit ? 1 : 0;
        }
        return count;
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
