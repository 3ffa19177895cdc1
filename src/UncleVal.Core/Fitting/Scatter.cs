using System.Numerics.Tensors;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Fitting;

/// <summary>
/// A curve's scatter in units of its errors, which a few outliers do not raise. It needs two measurements.
/// </summary>
internal static class Scatter
{
    /// <summary>Residuals count up to this many errors, or robust widths if those are larger.</summary>
    private const double Clip = 3;

    /// <summary>
    /// The root of the reduced χ², with the residuals about the weighted mean left in <paramref name="residuals"/>.
    /// </summary>
    public static double Plain(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma, Span<float> residuals)
    {
        Whitener.Residuals(flux, sigma, Whitener.WeightedMean(flux, sigma, out _), residuals);
        return Math.Sqrt(TensorPrimitives.SumOfSquares(residuals[..flux.Length]) / (flux.Length - 1.0));
    }

    /// <summary>As <see cref="Plain"/>, after drawing outliers in towards the median.</summary>
    public static double Robust(ReadOnlySpan<float> flux, ReadOnlySpan<float> sigma)
    {
        double median = Median.Of(flux);
        float[] work = new float[flux.Length];
        for (int i = 0; i < flux.Length; i++)
            work[i] = (float)Math.Abs((flux[i] - median) / sigma[i]);
        double limit = Clip * Math.Max(1, Median.ToSigma * Median.Of(work));
        for (int i = 0; i < flux.Length; i++)
            work[i] = (float)Math.Clamp(flux[i] - median, -limit * sigma[i], limit * sigma[i]);
        return Plain(work, sigma, new float[flux.Length]);
    }

    /// <summary>
    /// The scatter that Gaussian noise exceeds as rarely as N(0,1) exceeds <paramref name="z"/> (Wilson and Hilferty).
    /// </summary>
    public static double Quantile(int count, double z)
    {
        double variance = 2.0 / (9 * (count - 1));
        double root = 1 - variance + (z * Math.Sqrt(variance));
        return root * Math.Sqrt(root);
    }
}
