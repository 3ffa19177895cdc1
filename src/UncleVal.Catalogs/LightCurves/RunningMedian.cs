using System.Runtime.CompilerServices;
using UncleVal.Statistics;

namespace UncleVal.LightCurves;

/// <summary>The median of any number of finite values in bounded memory: exact for few, and to 0.4% for many.</summary>
internal sealed class RunningMedian
{
    private const int MaxExact = 1 << 17;

    /// <summary>
    /// A bin holds the floats that share their sign, their exponent and the first 8 bits of their mantissa.
    /// </summary>
    private const int IgnoredBits = 15;

    private const uint SignBit = 1u << 31;

    private readonly long[] bins = new long[1 << (32 - IgnoredBits)];
    private readonly List<float> values = [];
    private long count;

    /// <summary>The median, or NaN without values.</summary>
    public double Value
    {
        get
        {
            if (count == 0)
                return double.NaN;
            if (count == values.Count)
                return Median.Of([.. values]);
            int bin = 0;
            for (long below = bins[0]; below * 2 <= count; below += bins[bin])
                bin++;
            uint middle = ((uint)bin << IgnoredBits) + (1 << (IgnoredBits - 1));
            return BitConverter.UInt32BitsToSingle(middle >= SignBit ? middle - SignBit : ~middle);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> source, ReadOnlySpan<int> indices)
    {
        count += indices.Length;
        foreach (int i in indices)
        {
            // Flipping the bits of a negative float, and setting the sign bit of a positive one, makes the bits sort as
            // the values do.
            uint bits = BitConverter.SingleToUInt32Bits(source[i]);
            bins[(bits >= SignBit ? ~bits : bits + SignBit) >> IgnoredBits]++;
            if (count <= MaxExact)
                values.Add(source[i]);
        }
    }

    /// <summary>Writes the values for another process, and forgets them.</summary>
    public void MoveTo(BinaryWriter writer)
    {
        foreach (long inBin in bins)
            writer.Write7BitEncodedInt64(inBin);
        writer.Write(values.Count);
        values.ForEach(writer.Write);
        Array.Clear(bins);
        values.Clear();
        count = 0;
    }

    /// <summary>Adds the values that <see cref="MoveTo"/> wrote.</summary>
    public void Add(BinaryReader reader)
    {
        for (int bin = 0; bin < bins.Length; bin++)
            bins[bin] += reader.Read7BitEncodedInt64();
        count = bins.Sum();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            float value = reader.ReadSingle();
            if (count <= MaxExact)
                values.Add(value);
        }
    }
}
