namespace UncleVal.Statistics;

/// <summary>A small sample, value by value.</summary>
internal sealed class SortedResiduals : IEmpiricalDistribution
{
    private readonly float[] values;
    private readonly float[] sizes;

    public SortedResiduals(IEnumerable<float> residuals)
    {
        values = [.. residuals];
        Array.Sort(values);

        // The largest size that is left is always at one end or the other.
        sizes = new float[values.Length];
        int low = 0;
        int high = values.Length - 1;
        for (int i = sizes.Length - 1; i >= 0; i--)
            sizes[i] = Math.Abs(-values[low] > values[high] ? values[low++] : values[high--]);
    }

    public long Count => values.Length;

    public IEnumerable<(double Value, long Weight)> Points => values.Select(value => ((double)value, 1L));

    public double CountBelow(double z) => CountLess(values, (float)z);

    public double CountWithin(double size) => CountLess(sizes, float.BitIncrement((float)size));

    public double SizeQuantile(double probability)
    {
        double place = probability * (sizes.Length - 1);
        return double.Lerp(sizes[(int)place], sizes[(int)Math.Ceiling(place)], place - (int)place);
    }

    public (double KolmogorovSmirnov, double AndersonDarling) DistancesFromNormal()
    {
        double n = values.Length;
        double largest = 0;
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            (double below, double above) = Distributions.LogNormalCdf(values[i]);
            largest = Math.Max(largest, Math.Abs(Math.Exp(below) - ((i + 0.5) / n)));
            sum += (((2 * i) + 1) * below) + (((2 * (n - i)) - 1) * above);
        }
        return (largest + (0.5 / n), -n - (sum / n));
    }

    private static int CountLess(float[] sorted, float limit) => ~sorted.AsSpan().BinarySearch(new JustBelow(limit));

    /// <summary>Equal to no element, so that a binary search stops before the first of any ties.</summary>
    private readonly struct JustBelow(float limit) : IComparable<float>
    {
        public int CompareTo(float other) => other < limit ? 1 : -1;
    }
}
