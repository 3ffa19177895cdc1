using System.Numerics;

namespace UncleVal.Whitening;

/// <summary>
/// Turns n measurements of a constant into n − 1 independent N(0,1) values in O(n). With w = 1/σ², W = Σw,
/// r = (x − Σwx/W)/σ and a = 1/(σ√W), the Householder reflection that sends a to the first axis gives
/// z[i−1] = r[i] − a[i]·r[0]/(1 + a[0]).
/// </summary>
internal static class Whitener
{
    /// <summary>Writes the first <c>flux.Length − 1</c> elements of <paramref name="z"/>. Every error must be positive.</summary>
    public static void Whiten<T>(ReadOnlySpan<T> flux, ReadOnlySpan<T> err, Span<T> z)
        where T : IBinaryFloatingPointIeee754<T>
    {
        if (flux.Length < 2)
            return;

        double mean = WeightedMean(flux, err, out double totalWeight);
        double norm = 1 / Math.Sqrt(totalWeight), firstErr = double.CreateTruncating(err[0]);
        double firstResidual = (double.CreateTruncating(flux[0]) - mean) / firstErr;

        // a[i] and r[i] share the factor 1/σ[i], so the reflection is a shift of the mean.
        double centre = mean + (norm * firstResidual / (1 + (norm / firstErr)));
        for (int i = 1; i < flux.Length; i++)
            z[i - 1] = T.CreateTruncating((double.CreateTruncating(flux[i]) - centre) / double.CreateTruncating(err[i]));
    }

    /// <summary>The inverse-variance mean, summed in double because a bright star's flux is 10⁴ times its error.</summary>
    public static double WeightedMean<T>(ReadOnlySpan<T> flux, ReadOnlySpan<T> err, out double totalWeight)
        where T : IBinaryFloatingPointIeee754<T>
    {
        double sum = 0, total = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            double sigma = double.CreateTruncating(err[i]), weight = 1 / (sigma * sigma);
            total += weight;
            sum += weight * double.CreateTruncating(flux[i]);
        }
        totalWeight = total;
        return sum / total;
    }
}
