using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using UncleVal.Expressions;

namespace UncleVal.Statistics;

/// <summary>
/// How well a light curve's errors predict its residuals, with no variability filter. Each measurement is compared with
/// the robust mean of the others, and scored by Student's t with 4 degrees of freedom and a robust width of 1. The
/// <i>gain</i> of one set of errors over another is the fall in the mean score, in nats a measurement.
/// </summary>
internal static class LogScore
{
    /// <summary>In a shorter curve the mean of the other points is too uncertain to judge by.</summary>
    public const int MinimumLength = 5;

    private const float DegreesOfFreedom = 4;

    /// <summary>The scale that gives this Student's t a robust width, 1.4826·median |t|, of 1.</summary>
    private const float UnitWidthScale = 0.9105f;

    /// <summary>The reweightings of the mean, after which it hardly moves.</summary>
    private const int Reweightings = 4;

    /// <summary>Keeps the square of a residual finite when an error is absurdly small.</summary>
    private const float LargestResidual = 1e15f;

    private const int StackLength = 256;

    /// <summary>The sum of the measurements' scores. Lower is better.</summary>
    /// <param name="flux">At least two usable fluxes.</param>
    /// <param name="sigma">Their errors.</param>
    /// <param name="z">Receives each residual from the other points' mean, over its error.</param>
    [SkipLocalsInit]
    public static double Of(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma, Span<float> z)
    {
        int count = flux.Length;
        int padded = (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        Span<float> work = padded <= StackLength ? stackalloc float[2 * StackLength] : new float[2 * padded];

        // The padding has no weight. Working in units of the first error keeps the squares in single precision.
        Span<float> offsets = work[..padded];
        Span<float> weights = work.Slice(padded, padded);
        work[..(2 * padded)].Clear();
        float median = (float)Median.Of(flux);
        float unit = sigma[0];
        for (int i = 0; i < count; i++)
        {
            float precision = unit / sigma[i];
            offsets[i] = Math.Clamp((flux[i] - median) / unit, -LargestResidual, LargestResidual);
            weights[i] = precision * precision;
        }

        float mean = 0;
        for (int round = 1; round < Reweightings; round++)
            mean = Reweight(offsets, weights, mean).Mean;
        (float finalMean, float robustTotal) = Reweight(offsets, weights, mean);

        float total = TensorPrimitives.Sum<float>(weights);
        double score = count * Math.Log(unit);
        for (int start = 0; start < padded; start += Vector<float>.Count)
        {
            var offset = new Vector<float>(offsets[start..]);
            var weight = new Vector<float>(weights[start..]);
            Vector<float> robust = RobustWeight(offset - new Vector<float>(mean), weight);

            // Taking a point out of a weighted mean moves the mean away from it by the point's share of the weight.
            Vector<float> others = Vector.Max(new Vector<float>(robustTotal) - robust, robust * 1e-6f);
            Vector<float> residual = (offset - new Vector<float>(finalMean)) * robustTotal / others;
            Vector<float> othersWeight = Vector.Max(new Vector<float>(total) - weight, weight * 1e-6f);
            Vector<float> error = Vector.SquareRoot((Vector<float>.One / weight) + (Vector<float>.One / othersWeight));
            Vector<float> limit = new(LargestResidual);
            Vector<float> scaled = Vector.Clamp(residual / error, -limit, limit);

            Vector<float> squares = scaled * scaled / (DegreesOfFreedom * UnitWidthScale * UnitWidthScale);
            Vector<float> tails = VectorMath.Log(Vector<float>.One + squares) * ((DegreesOfFreedom + 1) / 2);
            Vector<int> isReal = Vector.LessThan(Vector<int>.Indices, new Vector<int>(count - start));
            score += Vector.Sum(Vector.ConditionalSelect(isReal, tails + VectorMath.Log(error), Vector<float>.Zero));
            scaled.CopyTo(offsets[start..]);
        }
        offsets[..count].CopyTo(z);
        return score;
    }

    private static (float Mean, float TotalWeight) Reweight(
        ReadOnlySpan<float> offsets,
        ReadOnlySpan<float> weights,
        float mean
    )
    {
        Vector<float> total = default;
        Vector<float> sum = default;
        for (int start = 0; start < offsets.Length; start += Vector<float>.Count)
        {
            var offset = new Vector<float>(offsets[start..]);
            Vector<float> robust = RobustWeight(offset - new Vector<float>(mean), new Vector<float>(weights[start..]));
            total += robust;
            sum += robust * offset;
        }
        return (Vector.Sum(sum) / Vector.Sum(total), Vector.Sum(total));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> RobustWeight(Vector<float> residual, Vector<float> weight) =>
        weight * (DegreesOfFreedom + 1) / (new Vector<float>(DegreesOfFreedom) + (weight * residual * residual));
}
