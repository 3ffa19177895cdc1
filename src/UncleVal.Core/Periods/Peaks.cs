using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>Picks the frequencies worth a fit from a periodogram, as places on its grid.</summary>
internal static class Peaks
{
    /// <summary>The highest local maxima between two places, highest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Highest(ReadOnlySpan<float> power, double from, double to, int count)
    {
        var kept = new PriorityQueue<int, float>(count + 1);
        float threshold = 0;
        int last = (int)Math.Min(Math.Ceiling(to), power.Length - 2);
        int lanes = Vector<float>.Count;
        for (int start = Math.Max(1, (int)from); start <= last; start += lanes)
        {
            // Once the list is full, nearly every stretch lies below all of it.
            if (start + lanes <= last && !Vector.GreaterThanAny(new Vector<float>(power[start..]), new(threshold)))
                continue;
            for (int i = start; i <= Math.Min(start + lanes - 1, last); i++)
            {
                if (power[i] <= threshold || power[i] < power[i - 1] || power[i] <= power[i + 1])
                    continue;
                kept.Enqueue(i, power[i]);
                if (kept.Count > count && kept.TryDequeue(out _, out float lowest))
                    threshold = lowest;
            }
        }
        return [.. kept.UnorderedItems.OrderByDescending(peak => peak.Priority).Select(peak => peak.Element)];
    }

    /// <summary>
    /// Turns sums of the power at the first h/2 harmonics of each frequency into sums over the first h, as searches for
    /// pulsars do (Taylor and Huguenin 1969). A narrow dip shares its power among many harmonics, and stands out only
    /// in their sum. Element j belongs to the frequency whose last harmonic is at place j·stride.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddHarmonics(ReadOnlySpan<float> power, int harmonics, int stride, Span<float> sums)
    {
        // The even harmonics are those that were summed before.
        for (int harmonic = 1; harmonic < harmonics; harmonic += 2)
        {
            int step = harmonic * stride;
            int shift = int.Log2(harmonics);
            long position = harmonics / 2;
            for (int j = 0; j < sums.Length; j++, position += step)
                sums[j] += power[(int)(position >> shift)];
        }
    }
}
