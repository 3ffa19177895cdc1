using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UncleVal.Statistics;

/// <summary>Counts of sizes |x|. Within a bin, values are taken to be evenly spread.</summary>
internal sealed class LogHistogram(LogBins bins) : IMergeable<LogHistogram>
{
    private readonly long[] counts = new long[bins.Count];

    public LogBins Bins => bins;

    public long Count => TensorPrimitives.Sum<long>(counts);

    public long this[int bin] => counts[bin];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(float value) => counts[bins.Of(value)]++;

    public void Add(ReadOnlySpan<float> values) => bins.AddTo(counts, values);

    public double CountBelow(double size)
    {
        int bin = bins.Of((float)size);
        double share = Math.Clamp((size - bins.Edge(bin)) / (bins.Edge(bin + 1) - bins.Edge(bin)), 0, 1);
        return TensorPrimitives.Sum<long>(counts.AsSpan(0, bin)) + (share * counts[bin]);
    }

    /// <summary>NaN when empty.</summary>
    public double Quantile(double probability)
    {
        double remaining = probability * Count;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            if (counts[bin] > 0 && remaining <= counts[bin])
                return double.Lerp(bins.Edge(bin), bins.Edge(bin + 1), remaining / counts[bin]);
            remaining -= counts[bin];
        }
        return double.NaN;
    }

    public void Merge(LogHistogram other) => TensorPrimitives.Add<long>(counts, other.counts, counts);

    public void Write(BinaryWriter writer) => Array.ForEach(counts, writer.Write7BitEncodedInt64);

    public void Merge(BinaryReader reader)
    {
        for (int bin = 0; bin < counts.Length; bin++)
            counts[bin] += reader.Read7BitEncodedInt64();
    }
}
