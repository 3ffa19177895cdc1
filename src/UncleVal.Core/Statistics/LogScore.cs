using System.Numerics;
using System.Runtime.CompilerServices;
using UncleVal.Expressions;

namespace UncleVal.Statistics;

/// <summary>
/// How well a light curve's errors predict its residuals, with no variability filter. Each measurement is compared with
/// the robust mean of the others, and scored by Student's t with 4 degrees of freedom and a robust width of 1. The
/// <i>gain</i> of one set of errors over another is the fall in the mean score, in nats a measurement.
/// </summary>
/// <remarks>
/// The robust weights are found once for the whole curve, and each point is then taken out of the weighted mean, so the
/// cost grows as the length and not as its square. A point still has a say in the others' weights, which favours small
/// errors in a short curve.
/// </remarks>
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
    private const float MaxResidual = 1e15f;

    /// <summary>
    /// Where the other points hold less than this share of the weight, subtracting to find it loses too many of single
    /// precision's digits.
    /// </summary>
    private const float MinOthersShare = 0.01f;

    private const int StackLength = 256;

    /// <summary>The sum of the measurements' scores. Lower is better.</summary>
    /// <param name="flux">At least two usable fluxes.</param>
    /// <param name="sigma">Their errors.</param>
    /// <param name="z">Receives each residual from the other points' mean, over its error.</param>
    public static double Of(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma, Span<float> z) =>
        Of(flux, sigma, (float)Median.Of(flux), z);

    /// <summary>The same for a caller who knows the median flux, as when it scores several sets of errors.</summary>
    public static double Of(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma, float median, Span<float> z)
    {
        double score = InSinglePrecision(flux, sigma, median, z);
        return double.IsFinite(score) ? score : InDoublePrecision(flux, sigma, median, z);
    }

    /// <summary>Not finite when one point dominates the curve, or a value is out of range.</summary>
    [SkipLocalsInit]
    private static double InSinglePrecision(
        ReadOnlySpan<float> flux,
        ReadOnlySpan<float> sigma,
        float median,
        Span<float> z
    )
    {
        int count = flux.Length;
        int padded = (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        Span<float> work = padded <= StackLength ? stackalloc float[2 * StackLength] : new float[2 * padded];
        Span<float> offsets = work[..padded];
        Span<float> weights = work.Slice(padded, padded);
        flux.CopyTo(offsets);
        sigma.CopyTo(weights);

        // Working in units of the first error keeps the squares in range. The padding gets no weight.
        var unit = new Vector<float>(sigma[0]);
        Vector<float> totals = default;
        for (int start = 0; start < padded; start += Vector<float>.Count)
        {
            Vector<int> isReal = IsBefore(count - start);
            Vector<float> offset = (new Vector<float>(offsets[start..]) - new Vector<float>(median)) / unit;
            Vector<float> precision = unit / new Vector<float>(weights[start..]);
            Vector<float> weight = Vector.ConditionalSelect(isReal, precision * precision, default);
            Vector.ConditionalSelect(isReal, offset, default).CopyTo(offsets[start..]);
            weight.CopyTo(weights[start..]);
            totals += weight;
        }

        float mean = 0;
        for (int round = 1; round < Reweightings; round++)
            mean = Reweight(offsets, weights, mean).Mean;
        (float finalMean, float finalWeight) = Reweight(offsets, weights, mean);

        var total = new Vector<float>(Vector.Sum(totals));
        var robustTotal = new Vector<float>(finalWeight);
        Vector<int> dominates = default;
        double score = count * Math.Log(sigma[0]);
        for (int start = 0; start < padded; start += Vector<float>.Count)
        {
            var offset = new Vector<float>(offsets[start..]);
            var weight = new Vector<float>(weights[start..]);
            Vector<float> others = total - weight;
            Vector<float> robustOthers = robustTotal - RobustWeight(offset - new Vector<float>(mean), weight);
            dominates |= Vector.LessThan(others, total * MinOthersShare);
            dominates |= Vector.LessThan(robustOthers, robustTotal * MinOthersShare);

            // Taking a point out of a weighted mean moves the mean away from it by the point's share of the weight.
            Vector<float> residual = (offset - new Vector<float>(finalMean)) * robustTotal / robustOthers;
            Vector<float> error = Vector.SquareRoot(total / (weight * others));
            Vector<float> scaled = residual / error;
            scaled.CopyTo(offsets[start..]);

            // The score is 2.5·ln(tail) + ln(error), which one logarithm gives.
            Vector<float> tail =
                Vector<float>.One + (scaled * scaled * (1 / (DegreesOfFreedom * UnitWidthScale * UnitWidthScale)));
            Vector<float> scores = VectorMath.Log(tail * tail * Vector.SquareRoot(tail) * error);
            score += Vector.Sum(Vector.ConditionalSelect(IsBefore(count - start), scores, default));
        }
        offsets[..count].CopyTo(z);
        return dominates == default ? score : double.NaN;
    }

    /// <summary>Sums the points on either side of each one, so that nothing is subtracted.</summary>
    private static double InDoublePrecision(
        ReadOnlySpan<float> flux,
        ReadOnlySpan<float> sigma,
        double median,
        Span<float> z
    )
    {
        var terms = new Sums[flux.Length];
        double mean = 0;
        for (int round = 0; round < Reweightings; round++)
        {
            Sums all = default;
            for (int i = 0; i < flux.Length; i++)
            {
                double offset = flux[i] - median;
                double weight = 1 / ((double)sigma[i] * sigma[i]);
                double distance = offset - mean;
                double robust = weight * (DegreesOfFreedom + 1) / (DegreesOfFreedom + (weight * distance * distance));
                terms[i] = new Sums(weight, robust, robust * offset);
                all += terms[i];
            }
            mean = all.RobustMean;
        }

        var later = new Sums[flux.Length];
        for (int i = flux.Length - 2; i >= 0; i--)
            later[i] = later[i + 1] + terms[i + 1];

        Sums earlier = default;
        double score = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            Sums others = earlier + later[i];
            double error = Math.Sqrt((1 / terms[i].Weight) + (1 / others.Weight));
            double residual = flux[i] - median - others.RobustMean;
            double scaled = Math.Clamp(residual / error, -MaxResidual, MaxResidual);
            double tail = 1 + (Math.Pow(scaled / UnitWidthScale, 2) / DegreesOfFreedom);
            score += ((DegreesOfFreedom + 1) / 2 * Math.Log(tail)) + Math.Log(error);
            z[i] = (float)scaled;
            earlier += terms[i];
        }
        return score;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (float Mean, float TotalWeight) Reweight(
        ReadOnlySpan<float> offsets,
        ReadOnlySpan<float> weights,
        float mean
    )
    {
        Vector<float> totals = default;
        Vector<float> sums = default;
        for (int start = 0; start < offsets.Length; start += Vector<float>.Count)
        {
            var offset = new Vector<float>(offsets[start..]);
            Vector<float> robust = RobustWeight(offset - new Vector<float>(mean), new Vector<float>(weights[start..]));
            totals += robust;
            sums += robust * offset;
        }
        float total = Vector.Sum(totals);
        return (Vector.Sum(sums) / total, total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> RobustWeight(Vector<float> residual, Vector<float> weight) =>
        weight * (DegreesOfFreedom + 1) / (new Vector<float>(DegreesOfFreedom) + (weight * residual * residual));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> IsBefore(int lane) => Vector.LessThan(Vector<int>.Indices, new Vector<int>(lane));

    /// <summary>Over some points: their plain weights, their robust weights, and those times the flux.</summary>
    private readonly record struct Sums(double Weight, double RobustWeight, double WeightedFlux)
    {
        public double RobustMean => WeightedFlux / RobustWeight;

        public static Sums operator +(Sums a, Sums b) =>
            new(a.Weight + b.Weight, a.RobustWeight + b.RobustWeight, a.WeightedFlux + b.WeightedFlux);
    }
}
