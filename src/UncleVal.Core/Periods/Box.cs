using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>The dip of constant depth that fits a folded curve best (Kovács, Zucker and Mazeh 2002).</summary>
/// <param name="Frequency">In cycles a day.</param>
/// <param name="Phase">Where the dip's middle is, in cycles.</param>
/// <param name="Width">How long it lasts, in cycles.</param>
/// <param name="Depth">How far below the other values it lies.</param>
/// <param name="Gain">By how much it lowers χ².</param>
internal readonly record struct Box(double Frequency, double Phase, double Width, double Depth, double Gain)
{
    /// <summary>The frequencies tried on each side. Each shifts the curve's two ends by one bin.</summary>
    private const int Steps = 2;

    /// <summary>The widths tried, in bins.</summary>
    private static ReadOnlySpan<int> Widths => [1, 2, 3, 4, 6, 8];

    /// <summary>The best box at or very near a frequency, in a fold of so many bins.</summary>
    public static Box Near(ScaledCurve curve, double frequency, int bins)
    {
        Box best = default;
        for (int step = -Steps; step <= Steps; step++)
        {
            Box box = At(curve, frequency + (step / (bins * curve.Span)), bins);
            best = box.Gain > best.Gain ? box : best;
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Box At(ScaledCurve curve, double frequency, int bins)
    {
        Span<double> weights = stackalloc double[bins];
        Span<double> sums = stackalloc double[bins];
        double totalWeight = 0;
        double totalSum = 0;
        for (int i = 0; i < curve.Count; i++)
        {
            int bin = (int)((long)Math.Floor(curve.Times[i] * frequency * bins) & (bins - 1));
            double weighted = curve.ScanWeights[i] * curve.ScanValues[i];
            weights[bin] += curve.ScanWeights[i];
            sums[bin] += weighted;
            totalWeight += curve.ScanWeights[i];
            totalSum += weighted;
        }

        Box best = default;
        for (int start = 0; start < bins; start++)
        {
            double weight = 0;
            double sum = 0;
            int end = start;
            foreach (int width in Widths)
            {
                for (; end < start + width; end++)
                {
                    weight += weights[end & (bins - 1)];
                    sum += sums[end & (bins - 1)];
                }
                double share = weight / totalWeight;
                double deficit = (share * totalSum) - sum;
                double information = weight * (1 - share);
                if (deficit <= 0 || share > 0.5 || deficit * deficit <= best.Gain * information)
                    continue;
                double depth = deficit / information;
                best = new Box(frequency, (start + end) / (2.0 * bins), (double)width / bins, depth, depth * deficit);
            }
        }
        return best;
    }
}
