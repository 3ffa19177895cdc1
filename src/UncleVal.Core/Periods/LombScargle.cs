using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UncleVal.Periods;

/// <summary>
/// The share of a curve's weighted variance that a sinusoid and a free mean explain (Zechmeister and Kürster 2009).
/// </summary>
internal static class LombScargle
{
    /// <summary>
    /// Added to the variances of the cosine and the sine. Where the sampling makes either nearly constant, the power
    /// would otherwise be a ratio of rounding errors.
    /// </summary>
    private const float Ridge = 1e-4f;

    /// <summary>Fills in the power at the frequencies 0, step, 2·step, …</summary>
    /// <param name="times">The times, measured from one that lies among them.</param>
    /// <param name="values">The values, which must not all be equal.</param>
    /// <param name="weights">The inverse variances, on any scale.</param>
    /// <param name="step">The step in frequency.</param>
    /// <param name="power">Receives the power, from 0 to 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scan(double[] times, double[] values, double[] weights, double step, Span<float> power)
    {
        double[] shares = new double[times.Length];
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), shares);
        double[] positions = new double[times.Length];
        TensorPrimitives.Multiply(times, step, positions);
        using var signal = new FourierSums(positions, Standardised(values, shares));
        using var window = new FourierSums(positions, shares);
        TensorPrimitives.Multiply(positions, 2, positions);
        using var doubled = new FourierSums(positions, shares);

        int lanes = Vector<float>.Count;
        Span<float> block = new float[signal.BlockLength * lanes];
        for (int start = 0; start < power.Length; start += block.Length)
        {
            signal.Advance();
            window.Advance();
            doubled.Advance();
            for (int j = 0; j < signal.BlockLength; j++)
                Power(signal[j], window[j], doubled[j]).CopyTo(block[(j * lanes)..]);
            block[..Math.Min(block.Length, power.Length - start)].CopyTo(power[start..]);
        }
    }

    /// <summary>Each share times its value, once the values have a weighted mean of 0 and a variance of 1.</summary>
    private static double[] Standardised(double[] values, double[] shares)
    {
        double[] centred = new double[values.Length];
        double[] weighted = new double[values.Length];
        TensorPrimitives.Subtract(values, TensorPrimitives.Dot<double>(shares, values), centred);
        TensorPrimitives.Multiply<double>(centred, shares, weighted);
        TensorPrimitives.Divide(weighted, Math.Sqrt(TensorPrimitives.Dot<double>(weighted, centred)), weighted);
        return weighted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Power(ComplexLanes signal, ComplexLanes window, ComplexLanes doubled)
    {
        Vector<float> half = new(0.5f + Ridge);
        Vector<float> cosCos = half + (doubled.Re * 0.5f) - (window.Re * window.Re);
        Vector<float> sinSin = half - (doubled.Re * 0.5f) - (window.Im * window.Im);
        Vector<float> cosSin = (doubled.Im * 0.5f) - (window.Re * window.Im);
        Vector<float> squares = (sinSin * signal.Re * signal.Re) + (cosCos * signal.Im * signal.Im);
        Vector<float> explained = squares - (cosSin * signal.Re * signal.Im * 2);
        Vector<float> power = explained / ((cosCos * sinSin) - (cosSin * cosSin));
        return Vector.ClampNative(power, Vector<float>.Zero, Vector<float>.One);
    }
}
