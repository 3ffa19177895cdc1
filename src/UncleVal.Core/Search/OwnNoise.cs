using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// The noise that an object shows of itself. Few stars change within minutes, so the differences between repeated
/// exposures measure its noise whether or not it varies. A galaxy, a blend or a saturated star is often far noisier
/// than its errors say, and would otherwise pass for a variable.
/// </summary>
internal static class OwnNoise
{
    /// <summary>
    /// The longest time between repeated exposures, in days. In these 29 minutes a sinusoid with a period of 4 hours
    /// changes by half its own scatter, and one of 0.3 days by less than a third.
    /// </summary>
    private const double MaxGap = 0.02;

    /// <summary>With fewer pairs, one flare could set the median.</summary>
    private const int MinPairs = 8;

    /// <summary>The width of n pairs is lowered by this over √n, which is about its standard error.</summary>
    private const double SamplingAllowance = 1;

    /// <summary>The factor by which the object is noisier than its errors. It is at least 1.</summary>
    /// <param name="curves">The object's bands.</param>
    public static float Of(ReadOnlySpan<LightCurve> curves)
    {
        List<float> steps = [];
        foreach (LightCurve curve in curves)
        {
            ReadOnlySpan<double> times = curve.Mjd;
            for (int i = 1; i < times.Length; i++)
            {
                if (times[i] - times[i - 1] is not (> 0 and <= MaxGap))
                    continue;
                float error = float.Hypot(curve.FluxErr[i], curve.FluxErr[i - 1]);
                steps.Add(Math.Abs(curve.Flux[i] - curve.Flux[i - 1]) / error);
            }
        }
        if (steps.Count < MinPairs)
            return 1;
        double width = Median.ToSigma * Median.Of([.. steps]);
        return (float)Math.Max(1, width / (1 + (SamplingAllowance / Math.Sqrt(steps.Count))));
    }
}
