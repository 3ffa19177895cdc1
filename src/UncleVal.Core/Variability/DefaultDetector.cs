using System.Buffers;
using System.Numerics.Tensors;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Variability;

/// <summary>
/// Flags a curve that is too smooth for noise, or that scatters far more than similar stars of the same catalog. Neither
/// test presumes that the reported errors are right: the first uses ranks, the second a fitted scale and floor.
/// </summary>
/// <param name="reference">The scale and floor of the catalog's constant stars.</param>
/// <param name="spread">How much ln(scatter) differs between constant stars, beyond what their few measurements explain.</param>
internal sealed class DefaultDetector(Model reference, double spread) : IVariabilityDetector
{
    /// <summary>Each test's threshold: a false-alarm rate of 0.1%.</summary>
    private const double Significance = 3.09;

    private readonly CompiledModel compiled = new(reference);

    public Model Reference => reference;

    public double Spread => spread;

    public IReadOnlyList<string> Columns => compiled.Columns;

    public bool JudgesWholeObjects => true;

    public bool IsVariable(LightCurve curve)
    {
        if (curve.Count < 2)
            return false;

        float[] rented = ArrayPool<float>.Shared.Rent(2 * curve.Count);
        Span<float> sigma = rented.AsSpan(0, curve.Count), residuals = rented.AsSpan(curve.Count, curve.Count);
        ExpectedErrors(curve, sigma);
        double limit = ScatterLimit(curve.Count);
        bool isVariable = (Scatter.Plain(curve.Flux, sigma, residuals) > limit && Scatter.Robust(curve.Flux, sigma) > limit)
            || RankAutocorrelation.Significance(residuals) > Significance;
        ArrayPool<float>.Shared.Return(rented);
        return isVariable;
    }

    /// <summary>The errors that a constant star like this one would have.</summary>
    public void ExpectedErrors(LightCurve curve, Span<float> sigma)
    {
        if (!compiled.Bands.Contains(curve.Band))
            throw UnknownBand.Error(curve.Band, compiled.Bands);
        compiled.Evaluate(curve, sigma, []);
        TensorPrimitives.Multiply(sigma, curve.FluxErr, sigma);
    }

    /// <summary>The scatter above which a curve of this length is variable.</summary>
    public double ScatterLimit(int count) => Math.Exp(double.Hypot(Math.Log(Scatter.Quantile(count, Significance)), Significance * spread));
}
