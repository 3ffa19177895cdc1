using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Expressions;
using V = System.Numerics.Vector<float>;

namespace UncleVal.Fitting;

/// <summary>
/// The likelihood of a constant star's light curve, with its unknown mean integrated out. For Gaussian noise that is
/// Σr²/2 + Σ ln σ + (ln W)/2. Real noise is not Gaussian, so each measurement is drawn from the core, from a Gaussian
/// 2.5 times as wide, or from a Cauchy distribution 6 times as wide; and each curve has its own precision κ, drawn from
/// a gamma distribution of mean 1, which is wider for bright objects because each has its own floor. The mean is
/// integrated variationally, which is exact in the Gaussian limit.
/// </summary>
/// <param name="Wide">The odds of the wider Gaussian against the core.</param>
/// <param name="Outlying">The odds of the Cauchy distribution against the core.</param>
/// <param name="CurveVariance">
/// Half the variance of κ. Faint curves differ in scale by about √(CurveVariance/2).
/// </param>
/// <param name="BrightVariance">What is added to that for the brightest curves.</param>
internal readonly record struct NoiseModel(double Wide, double Outlying, double CurveVariance, double BrightVariance)
{
    public const int ShapeCount = 4;

    private const float WideScale = 2.5f;
    private const float OutlierScale = 6;
    private const float MaxResidual = 1e5f;
    private const int MaxRounds = 12;

    /// <summary>Tolerant of most surveys: where fits start, and what is used where the shape is not fitted.</summary>
    public static NoiseModel Typical => new(0.02, 0.003, 0.02, 0.05);

    /// <summary>Noise that is exactly Gaussian, with no scale of its own for a curve.</summary>
    public static NoiseModel Gaussian => new(0, 0, 0, 0);

    /// <summary>
    /// From 0 to 1 as a curve's signal-to-noise ratio passes 30, where typical floors begin to matter.
    /// </summary>
    public static float Brightness(float signalToNoise) =>
        signalToNoise > 0 ? 1 / (1 + (900 / (signalToNoise * signalToNoise))) : 0;

    /// <summary>The inverse of <see cref="Logarithms"/>.</summary>
    public static NoiseModel FromLogarithms(ReadOnlySpan<double> logarithms) =>
        new(Math.Exp(logarithms[0]), Math.Exp(logarithms[1]), Math.Exp(logarithms[2]), Math.Exp(logarithms[3]));

    /// <summary>The logarithms of the four shape parameters, in which they are fitted.</summary>
    public double[] Logarithms() =>
        [Math.Log(Wide), Math.Log(Outlying), Math.Log(CurveVariance), Math.Log(BrightVariance)];

    /// <summary>
    /// Adds roughly what one curve tells about each of the <see cref="Logarithms"/>. An optimiser starts from this and
    /// soon corrects it.
    /// </summary>
    public void AddShapeCurvature(int count, float brightness, Span<double> curvature)
    {
        // A point from the wider Gaussian is seldom recognised as such, and an outlier about half of the time.
        const double WideRecognised = 0.1;
        const double OutliersRecognised = 0.5;
        double inCore = count / (1 + Wide + Outlying);
        curvature[0] += WideRecognised * inCore * Wide;
        curvature[1] += OutliersRecognised * inCore * Outlying;

        double sensitivity = 1 / ((1 / Dof(brightness)) + (1.0 / (count - 1)));
        curvature[2] += Math.Pow(sensitivity * CurveVariance, 2) / 2;
        curvature[3] += Math.Pow(sensitivity * BrightVariance * brightness, 2) / 2;
    }

    /// <summary>Twice the shape of the gamma distribution of a curve's κ.</summary>
    public double Dof(float brightness) => 1 / (CurveVariance + (brightness * BrightVariance));

    /// <summary>The negative log likelihood of one curve.</summary>
    /// <param name="residual">The flux less its median.</param>
    /// <param name="sigma">The corrected errors.</param>
    /// <param name="brightness">The curve's <see cref="Brightness"/>.</param>
    /// <param name="gradient">Receives the derivative by each ln σ.</param>
    /// <param name="shapeGradient">
    /// The derivatives by the logarithms of the four shape parameters are added to it.
    /// </param>
    /// <param name="byResidual">Receives the derivative by each residual, unless it is empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Loss(
        ReadOnlySpan<float> residual,
        ReadOnlySpan<float> sigma,
        float brightness,
        Span<float> gradient,
        Span<double> shapeGradient,
        Span<float> byResidual = default
    )
    {
        double dof = Dof(brightness);
        int n = residual.Length;
        int padded = (n + V.Count - 1) / V.Count * V.Count;
        float[] rented = ArrayPool<float>.Shared.Rent(2 * padded);
        Span<float> residuals = rented.AsSpan(0, padded);
        Span<float> inverses = rented.AsSpan(padded, padded);
        residual.CopyTo(residuals);
        residuals[n..].Clear();
        sigma.CopyTo(inverses);
        inverses[n..].Fill(float.PositiveInfinity);
        Span<V> d = MemoryMarshal.Cast<float, V>(residuals);
        Span<V> inverse = MemoryMarshal.Cast<float, V>(inverses);

        // Work in units of the first error, and limit the residuals, so that no square leaves the range of single
        // precision.
        V total = default;
        for (int i = 0; i < d.Length; i++)
        {
            V limit = inverse[i] * MaxResidual;
            d[i] = Vector.ClampNative(d[i], -limit, limit) / sigma[0];
            inverse[i] = new V(sigma[0]) / inverse[i];
            total += inverse[i] * inverse[i];
        }

        var mixture = new Mixture(this);
        float mean = 0;
        float variance = 1 / Vector.Sum(total);
        float precision = 1;
        for (int round = 0; round < MaxRounds; round++)
        {
            V weights = default;
            V first = default;
            V second = default;
            for (int i = 0; i < d.Length; i++)
            {
                V r = d[i] - new V(mean);
                V inverseVariance = inverse[i] * inverse[i];
                V w =
                    mixture.Weight(((r * r) + new V(variance)) * inverseVariance * precision, out _, out _, out _)
                    * inverseVariance;
                weights += w;
                first += w * r;
                second += w * r * r;
            }

            float weight = Vector.Sum(weights);
            float step = Vector.Sum(first) / weight;
            float next = (float)((dof + n - 1) / (dof + Math.Max(0, Vector.Sum(second) - (step * step * weight))));
            bool settled = Math.Abs(next - precision) < 0.01f * next && step * step < 0.01f * variance;
            mean = mean + step;
            precision = next;
            variance = 1 / (next * weight);
            if (settled)
                break;
        }

        V logs = default;
        V wideShare = default;
        V outlierShare = default;
        for (int i = 0; i < d.Length; i++)
        {
            Vector<int> real = Vector.LessThan(Vector<int>.Indices, new Vector<int>(n - (i * V.Count)));
            V r = d[i] - new V(mean);
            V q = ((r * r) + new V(variance)) * inverse[i] * inverse[i] * precision;
            V w = mixture.Weight(q, out V density, out V wide, out V outlier);
            logs += Vector.ConditionalSelect(real, VectorMath.Log(density * inverse[i]), V.Zero);
            wideShare += Vector.ConditionalSelect(real, wide / density, V.Zero);
            outlierShare += Vector.ConditionalSelect(real, outlier / density, V.Zero);
            d[i] = V.One - (w * q);
            inverse[i] *= inverse[i] * w * r * (precision / sigma[0]);
        }
        residuals[..n].CopyTo(gradient);
        inverses[..n].TryCopyTo(byResidual);
        ArrayPool<float>.Shared.Return(rented);

        double odds = 1 + Wide + Outlying;
        double logPrecision = Math.Log(precision);
        double departure = 0.5 * dof * (precision - 1 - logPrecision);
        shapeGradient[0] += (n * Wide / odds) - Vector.Sum(wideShare);
        shapeGradient[1] += (n * Outlying / odds) - Vector.Sum(outlierShare);
        double byVariance = -dof * (departure - (0.5 * (n - 1) / (dof + n - 1)));
        shapeGradient[2] += byVariance * CurveVariance;
        shapeGradient[3] += byVariance * BrightVariance * brightness;
        return -Vector.Sum(logs)
            + (n * Math.Log(odds))
            + ((n - 1) * Math.Log(sigma[0]))
            + departure
            + (0.5 * (Math.Log((dof + n - 1) / (dof * variance)) - (n * logPrecision) - 1));
    }

    /// <summary>The noise density as a function of the squared residual q, relative to the core's peak.</summary>
    private readonly struct Mixture(NoiseModel noise)
    {
        private readonly float widePeak = (float)noise.Wide / WideScale;
        private readonly float outlierPeak = (float)(noise.Outlying * Math.Sqrt(2 / Math.PI) / OutlierScale);

        /// <summary>−2·d ln(density)/dq: 1 for a measurement in the core, near 0 for an outlier.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public V Weight(V q, out V density, out V wide, out V outlier)
        {
            // The limits keep every product a normal number.
            V tail = V.One / Vector.MinNative((q * (1 / (OutlierScale * OutlierScale))) + V.One, new V(1e14f));
            V core = VectorMath.Exp(Vector.MaxNative(q * -0.5f, new V(-60)));
            wide = VectorMath.Exp(Vector.MaxNative(q * (-0.5f / (WideScale * WideScale)), new V(-60))) * widePeak;
            outlier = tail * outlierPeak;
            density = core + wide + outlier;
            return ((core + (wide * (1 / (WideScale * WideScale)))) / density)
                + (outlier / density * tail * (2 / (OutlierScale * OutlierScale)));
        }
    }
}
