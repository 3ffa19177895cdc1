using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// Flags a curve that is too smooth for noise, or that scatters far more than similar stars of the same catalog.
/// Neither test presumes that the reported errors are right: the first uses ranks, the second a fitted scale and floor.
/// </summary>
/// <param name="reference">The scale and floor of the catalog's constant stars.</param>
/// <param name="spread">
/// How much ln(scatter) differs between constant stars, beyond what their few measurements explain.
/// </param>
/// <param name="correlation">The autocorrelation of constant stars. Its default is that of independent noise.</param>
internal sealed class DefaultDetector(Model reference, double spread, Population correlation = default)
    : IVariabilityDetector
{
    /// <summary>Each test's threshold: a false-alarm rate of 0.1%.</summary>
    private const double Significance = 3.09;

    private const int ShortCurve = 256;

    private readonly CompiledModel compiled = new(reference, checksInputs: false);
    private readonly double[] shortLimits =
    [
        .. Enumerable.Range(0, ShortCurve).Select(count => ScatterLimit(count, spread)),
    ];

    public Model Reference => reference;

    public double Spread => spread;

    public Population Correlation => correlation;

    public IReadOnlyList<string> Columns => compiled.Columns;

    public bool JudgesWholeObjects => true;

    [SkipLocalsInit]
    public bool IsVariable(LightCurve curve)
    {
        if (curve.Count < 2)
            return false;

        Span<float> work = curve.Count <= ShortCurve ? stackalloc float[2 * ShortCurve] : new float[2 * curve.Count];
        Span<float> sigma = work[..curve.Count];
        Span<float> residuals = work.Slice(curve.Count, curve.Count);
        ExpectedErrors(curve, sigma);
        double limit = ScatterLimit(curve.Count);
        return (Scatter.Plain(curve.Flux, sigma, residuals) > limit && Scatter.Robust(curve.Flux, sigma) > limit)
            || correlation.Deviate(RankAutocorrelation.EstimateOf(residuals)) > Significance;
    }

    /// <summary>The errors that a constant star like this one would have. Every measurement must be usable.</summary>
    public void ExpectedErrors(LightCurve curve, Span<float> sigma)
    {
        compiled.ThreadWorker.Evaluate(new CurveColumns(curve), curve.Band, sigma[..curve.Count], []);
        if ((sigma.IsEmpty || float.IsNaN(sigma[0])) && !compiled.Bands.Contains(curve.Band))
            throw UnknownBand.Error(curve.Band, compiled.Bands);
        TensorPrimitives.Multiply(sigma, curve.FluxErr, sigma);
    }

    /// <summary>The scatter above which a curve of this length is variable.</summary>
    public double ScatterLimit(int count) => count < ShortCurve ? shortLimits[count] : ScatterLimit(count, spread);

    private static double ScatterLimit(int count, double spread) =>
        Math.Exp(double.Hypot(Math.Log(Scatter.Quantile(count, Significance)), Significance * spread));

    private readonly struct CurveColumns(LightCurve curve) : ICurveColumns
    {
        public ReadOnlySpan<float> Values(int index, string name) => curve.Values(name);
    }
}
