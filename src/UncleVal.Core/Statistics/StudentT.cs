using System.Runtime.CompilerServices;

namespace UncleVal.Statistics;

/// <summary>
/// The distribution that every fit gives to noise: Student's t with 4 degrees of freedom and a robust width of 1. It is
/// near what surveys show, and no single value can move a fit far.
/// </summary>
internal static class StudentT
{
    public const float DegreesOfFreedom = 4;

    /// <summary>The scale that gives it a robust width, 1.4826·median |t|, of 1.</summary>
    public const float Scale = 0.9105f;

    /// <summary>The information that one value holds about the logarithm of the scale: 2ν/(ν + 3).</summary>
    public const float ScaleInformation = 2 * DegreesOfFreedom / (DegreesOfFreedom + 3);

    /// <summary>The steps of Fisher scoring from the median, after which a factor is good to a per cent.</summary>
    private const int FactorSteps = 2;

    /// <summary>Keeps a factor positive where most values are rounded to the same number.</summary>
    private const float MinFactor = 1e-9f;

    private const float Knee = DegreesOfFreedom * Scale * Scale;

    /// <summary>The weight of a residual in a mean, which is near 1 in the core and falls as 1/z² far out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Weight(float z) => (DegreesOfFreedom + 1) / (Knee + (z * z));

    /// <summary>
    /// A robust z². One less than it is the derivative of the log likelihood by ln σ, and it never passes ν + 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Square(float z) => (DegreesOfFreedom + 1) * (1 - (Knee / (Knee + (z * z))));

    /// <summary>How fast a <see cref="Square"/> falls with ln σ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float SlopeOf(float square) => 2 * square * (1 - (square / (DegreesOfFreedom + 1)));

    /// <summary>The factor on the errors that makes some residuals most likely, given their sizes |z|.</summary>
    public static float FactorOf(ReadOnlySpan<float> sizes)
    {
        float factor = Math.Max(MinFactor, (float)(Median.ToSigma * Median.Of(sizes)));
        for (int step = 0; step < FactorSteps; step++)
        {
            float squares = 0;
            foreach (float size in sizes)
                squares += Square(size / factor);
            factor *= MathF.Exp(((squares / sizes.Length) - 1) / ScaleInformation);
        }
        return factor;
    }

    /// <summary>The negative log density, less its value at 0.</summary>
    public static double Misfit(double z) => (DegreesOfFreedom + 1) / 2 * Math.Log(1 + (z * z / Knee));
}
