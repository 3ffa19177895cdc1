using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UncleVal.Whitening;

/// <summary>
/// Turns n measurements of a constant into n − 1 independent N(0,1) values in O(n). With w = 1/σ², W = Σw,
/// r = (x − Σwx/W)/σ and a = 1/(σ√W), the Householder reflection that sends a to the first axis gives
/// z[i−1] = r[i] − a[i]·r[0]/(1 + a[0]).
/// </summary>
internal static class Whitener
{
    /// <summary>
    /// Writes the first <c>flux.Length − 1</c> elements of <paramref name="z"/>. Every error must be positive.
    /// </summary>
    public static void Whiten<T>(ReadOnlySpan<T> flux, ReadOnlySpan<T> err, Span<T> z)
        where T : IBinaryFloatingPointIeee754<T>
    {
        if (flux.Length < 2)
            return;

        double mean = WeightedMean(flux, err, out double totalWeight);
        double norm = 1 / Math.Sqrt(totalWeight);
        Debug.Assert(err.Length >= flux.Length && z.Length >= flux.Length - 1, "n measurements give n - 1 residuals.");
        double firstErr = double.CreateTruncating(err[0]);
        double firstResidual = (double.CreateTruncating(flux[0]) - mean) / firstErr;

        // a[i] and r[i] share the factor 1/σ[i], so the reflection is a shift of the mean.
        double centre = mean + (norm * firstResidual / (1 + (norm / firstErr)));
        Residuals(flux[1..], err[1..], centre, z);
    }

    /// <summary>(x − centre)/σ, subtracted in double. The result must not overlap the inputs.</summary>
    public static void Residuals<T>(ReadOnlySpan<T> flux, ReadOnlySpan<T> err, double centre, Span<T> residuals)
        where T : IBinaryFloatingPointIeee754<T>
    {
        if (!FillsVector(flux))
        {
            for (int i = 0; i < flux.Length; i++)
            {
                residuals[i] = T.CreateTruncating(
                    (double.CreateTruncating(flux[i]) - centre) / double.CreateTruncating(err[i])
                );
            }

            return;
        }

        Span<float> target = MemoryMarshal.CreateSpan(
            ref Unsafe.As<T, float>(ref MemoryMarshal.GetReference(residuals)),
            residuals.Length
        );
        var mean = new Vector<double>(centre);
        for (int start = 0; start < flux.Length; start += Vector<float>.Count)
        {
            int at = Math.Min(start, flux.Length - Vector<float>.Count);
            Vector.Widen(Load(flux, at), out Vector<double> x0, out Vector<double> x1);
            (Vector.Narrow(x0 - mean, x1 - mean) / Load(err, at)).CopyTo(target[at..]);
        }
    }

    /// <summary>
    /// The inverse-variance mean, summed in double because a bright star's flux is 10⁴ times its error.
    /// </summary>
    public static double WeightedMean<T>(ReadOnlySpan<T> flux, ReadOnlySpan<T> err, out double totalWeight)
        where T : IBinaryFloatingPointIeee754<T>
    {
        double sum = 0;
        double total = 0;
        if (FillsVector(flux))
        {
            Vector<double> sums = default;
            Vector<double> totals = default;
            for (int start = 0; start < flux.Length; start += Vector<float>.Count)
            {
                // The last vector overlaps the one before it, and its repeated lanes get no weight. A weight need not
                // be exact.
                int at = Math.Min(start, flux.Length - Vector<float>.Count);
                Vector<int> isRepeated = Vector.LessThan(Vector<int>.Indices, new Vector<int>(start - at));
                Vector<float> inverse = Vector.ConditionalSelect(
                    isRepeated,
                    default,
                    Vector<float>.One / Load(err, at)
                );
                Vector.Widen(Load(flux, at), out Vector<double> x0, out Vector<double> x1);
                Vector.Widen(inverse, out Vector<double> inverse0, out Vector<double> inverse1);
                Vector<double> weight0 = inverse0 * inverse0;
                Vector<double> weight1 = inverse1 * inverse1;
                totals += weight0 + weight1;
                sums += (weight0 * x0) + (weight1 * x1);
            }
            sum = Vector.Sum(sums);
            total = Vector.Sum(totals);
        }
        else
        {
            for (int i = 0; i < flux.Length; i++)
            {
                double sigma = double.CreateTruncating(err[i]);
                double weight = 1 / (sigma * sigma);
                total += weight;
                sum += weight * double.CreateTruncating(flux[i]);
            }
        }
        totalWeight = total;
        return sum / total;
    }

    private static bool FillsVector<T>(ReadOnlySpan<T> values) =>
        typeof(T) == typeof(float) && values.Length >= Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load<T>(ReadOnlySpan<T> singles, int at) =>
        Vector.LoadUnsafe(
            ref Unsafe.As<T, float>(ref MemoryMarshal.GetReference(singles.Slice(at, Vector<float>.Count)))
        );
}
