using System.Numerics;
using UncleVal.Fitting;
using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>
/// An object's intrinsic rms in magnitudes, taken to be the same in all its bands: what must be added to the errors, in
/// quadrature, to bring χ² down to its expectation. All are NaN for an object that is too faint to have a magnitude.
/// </summary>
/// <param name="Value">The estimate, which is zero if the errors explain the scatter.</param>
/// <param name="Error">Half the range that holds the truth 68 times in 100.</param>
/// <param name="UpperLimit">What the truth lies below 95 times in 100.</param>
/// <param name="Noise">The object's rms error, for comparison.</param>
internal readonly record struct Amplitude(float Value, float Error, float UpperLimit, float Noise)
{
    /// <summary>A mean flux below this many of its errors gives a magnitude that is mostly noise.</summary>
    public const float MinSignalToNoise = 3;

    /// <summary>
    /// A point adds at most this to χ², as one at 3σ would, so outliers and short flares count little.
    /// </summary>
    private const float MaxTerm = 9;

    private const double OneSided95 = 1.645;

    // The search for the relative rms halves its logarithm's range until it is known to 0.1%.
    private const double Smallest = 1e-5;
    private const double Largest = 100;
    private const int Bisections = 14;

    public static Amplitude None => new(float.NaN, float.NaN, float.NaN, float.NaN);

    /// <summary>Whether a curve's mean flux on the direct image is well enough known to have a magnitude.</summary>
    public static bool HasMagnitude(LightCurve curve, float flux) =>
        flux > MinSignalToNoise * LightCurve.Centre(curve.FluxErr) / MathF.Sqrt(curve.Count);

    public static Amplitude Of(ObjectResiduals residuals)
    {
        // The padding has a residual of zero, and adds nothing.
        int padded = residuals.Deviates.Length + Vector<float>.Count;
        float[] squares = new float[padded];
        float[] variances = new float[padded];
        Array.Fill(variances, 1);
        int count = 0;
        int degrees = 0;
        double precision = 0;
        foreach ((int band, LightCurve curve) in residuals.Curves.Index())
        {
            float flux = residuals.Brightness[band];
            if (!HasMagnitude(curve, flux))
                continue;
            ReadOnlySpan<float> own = residuals.Residuals.AsSpan(residuals.RangeOf(band));
            for (int i = 0; i < own.Length; i++, count++)
            {
                float relativeError = residuals.NoiseFactor * curve.FluxErr[i] / flux;
                variances[count] = relativeError * relativeError;
                squares[count] = own[i] * own[i] * variances[count];
                precision += 1 / variances[count];
            }
            degrees += own.Length - 1;
        }
        if (degrees == 0)
            return None;

        // A star that is quieter than its errors by chance has no tighter limit than one that just matches them.
        double shortfall = Math.Min(1, ChiSquared(squares, variances, count, 0) / count);
        float At(double deviate, double scale = 1) =>
            ToMagnitudes(
                Solve(squares, variances, count, scale * count * Math.Pow(Scatter.Quantile(degrees + 1, deviate), 2))
            );
        return new Amplitude(
            At(0),
            (At(-1) - At(1)) / 2,
            At(-OneSided95, shortfall),
            ToMagnitudes(Math.Sqrt(count / precision))
        );
    }

    /// <summary>The rms of the magnitudes, if they are Gaussian, from that of the relative flux.</summary>
    private static float ToMagnitudes(double relative) =>
        (float)(Magnitudes.PerRelativeFlux * Math.Sqrt(Math.Log(1 + (relative * relative))));

    private static double Solve(float[] squares, float[] variances, int count, double target)
    {
        if (ChiSquared(squares, variances, count, 0) <= target)
            return 0;
        double low = Smallest;
        double high = Largest;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = Math.Sqrt(low * high);
            if (ChiSquared(squares, variances, count, (float)middle) > target)
                low = middle;
            else
                high = middle;
        }
        return Math.Sqrt(low * high);
    }

    private static double ChiSquared(float[] squares, float[] variances, int count, float amplitude)
    {
        Vector<float> sum = default;
        for (int start = 0; start < count; start += Vector<float>.Count)
        {
            Vector<float> total = new Vector<float>(variances, start) + new Vector<float>(amplitude * amplitude);
            sum += Vector.MinNative(new Vector<float>(squares, start) / total, new Vector<float>(MaxTerm));
        }
        return Vector.Sum(sum);
    }
}
