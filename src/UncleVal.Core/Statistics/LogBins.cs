using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Statistics;

/// <summary>
/// Bins of the size |x| that cut each octave into equal parts, so that a float's leading bits are its bin and the
/// relative resolution is the same at any scale. The first bin starts at zero, and the last also takes all that is
/// larger.
/// </summary>
/// <param name="bits">An octave has 2^bits bins.</param>
/// <param name="firstOctave">The first bin ends at 2^firstOctave.</param>
/// <param name="lastOctave">The last bin ends at 2^lastOctave.</param>
internal sealed class LogBins(int bits, int firstOctave, int lastOctave)
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

    private readonly int shift = MantissaBits - bits;
    private readonly int offset = ((firstOctave + ExponentBias) << bits) - 1;

    public int Count { get; } = ((lastOctave - firstOctave) << bits) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(float value)
    {
        int bin = ((BitConverter.SingleToInt32Bits(value) & int.MaxValue) >> shift) - offset;
        return Math.Min(Math.Max(bin, 0), Count - 1);
    }

    /// <summary>Adds each value to the count of its bin.</summary>
    public void AddTo(Span<long> counts, ReadOnlySpan<float> values)
    {
        // Finding the bins a vector at a time spares the branches, which small values would mispredict.
        int whole = values.Length / Vector<int>.Count * Vector<int>.Count;
        Span<int> bins = stackalloc int[Vector<int>.Count];
        for (int start = 0; start < whole; start += Vector<int>.Count)
        {
            Vector<int> size = Vector.AsVectorInt32(Vector.Abs(new Vector<float>(values[start..])));
            Vector.Clamp((size >> shift) - new Vector<int>(offset), default, new Vector<int>(Count - 1)).CopyTo(bins);
            foreach (int bin in bins)
                counts[bin]++;
        }
        foreach (float value in values[whole..])
            counts[Of(value)]++;
    }

    /// <summary>Where a bin starts. Bin <see cref="Count"/> gives where the last one ends.</summary>
    public double Edge(int bin) => bin == 0 ? 0 : BitConverter.Int32BitsToSingle((bin + offset) << shift);
}
