using System.Numerics;
using UncleVal.Photometry;

namespace UncleVal.Search;

/// <summary>
/// An object's intrinsic rms in magnitudes, taken to be the same in all its bands: what must be added to the errors, in
/// quadrature, to bring χ² down to its expectation. All are NaN for an object that is too faint to have a magnitude.
/// </summary>
/// <param name="Value">The estimate, which is zero if the errors explain the scatter.</param>
/// <param name="Error">Half the range that holds the truth 68 times in 100.</param>
/// <param name="UpperLimit">What the truth lies below 95 times in 100. Every point counts in full.</param>
/// <param name="Noise">The object's rms error, for comparison.</param>
internal readonly record struct Amplitude(float Value, float Error, float UpperLimit, float Noise)
{
    /// <summary>An outlier adds at most this to χ², as a point at 3σ would.</summary>
    private const float MaxTerm = 9;

    private const double OneSided95 = 1.645;

    // The search for the relative rms halves its logarithm's range until it is known to 0.1%.
    private const double Smallest = 1e-5;
    private const double Largest = 100;
    private const int Bisections = 14;

    public static Amplitude None => new(float.NaN, float.NaN, float.NaN, float.NaN);

    /// <param name="curve">The curve.</param>
    /// <param name="countsOutliers">Whether the few points that lie far out are the signal, as in an eclipse.</param>
    public static Amplitude Of(JointCurve curve, bool countsOutliers)
    {
        // The padding has a residual of zero, and adds nothing.
        float[] squares = new float[curve.Points.Count + Vector<float>.Count];
        float[] variances = new float[squares.Length];
        Array.Fill(variances, 1);
        int count = 0;
        double precision = 0;
        for (int i = 0; i < curve.Points.Count; i++)
        {
            JointBand band = curve.Bands[curve.Places[i].Band];
            float toRelative = band.Unit / band.Brightness;
            if (float.IsNaN(toRelative))
                continue;
            float residual = toRelative * curve.Points.Values[i];
            squares[count] = residual * residual;
            variances[count] = toRelative * toRelative * curve.Points.Variances[i];
            precision += 1 / variances[count++];
        }
        int degrees = count - curve.Bands.Count(band => band.Brightness > 0);
        if (degrees == 0)
            return None;

        double ChiSquared(double amplitude, float maxTerm)
        {
            Vector<float> sum = default;
            var added = new Vector<float>((float)(amplitude * amplitude));
            for (int start = 0; start < count; start += Vector<float>.Count)
            {
                Vector<float> terms = new Vector<float>(squares, start) / (new Vector<float>(variances, start) + added);
                sum += Vector.MinNative(terms, new Vector<float>(maxTerm));
            }
            return Vector.Sum(sum);
        }

        float Solve(double target, float maxTerm)
        {
            if (ChiSquared(0, maxTerm) <= target)
                return 0;
            (double low, double high) = (Smallest, Largest);
            for (int step = 0; step < Bisections; step++)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = ChiSquared(middle, maxTerm) > target ? (middle, high) : (low, middle);
            }
            return ToMagnitudes(Math.Sqrt(low * high));
        }

        // A star that is quieter than its errors by chance has no tighter limit than one that just matches them.
        double shortfall = Math.Min(1, ChiSquared(0, float.MaxValue) / degrees);
        float cap = countsOutliers ? float.MaxValue : MaxTerm;
        return new Amplitude(
            Solve(degrees, cap),
            (Solve(Quantile(degrees, -1), cap) - Solve(Quantile(degrees, 1), cap)) / 2,
            Solve(shortfall * Quantile(degrees, -OneSided95), float.MaxValue),
            ToMagnitudes(Math.Sqrt(count / precision))
        );
    }

    /// <summary>The χ² that is as rare as a Gaussian deviate (Wilson and Hilferty 1931).</summary>
    private static double Quantile(int degrees, double deviate)
    {
        double variance = 2.0 / (9 * degrees);
        return degrees * Math.Pow(1 - variance + (deviate * Math.Sqrt(variance)), 3);
    }

    /// <summary>The rms of the magnitudes, if they are Gaussian, from that of the relative flux.</summary>
    private static float ToMagnitudes(double relative) =>
        (float)(Magnitudes.PerRelativeFlux * Math.Sqrt(Math.Log(1 + (relative * relative))));
}
