using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Whitening;

namespace UncleVal.Evaluation;

/// <summary>
/// A constant light curve with its residuals. Side 0 is under the reported errors, and side 1, if there is a model,
/// under the corrected ones. One thread refills it with curve after curve.
/// </summary>
internal sealed class WhitenedCurve(IReadOnlyList<string> columns, double binWidth)
{
    /// <summary>A mean flux below this many of its errors gives a magnitude that is mostly noise.</summary>
    private const double LeastSignalToNoise = 3;

    /// <summary>Keeps the powers of a residual finite when an error is absurdly small.</summary>
    private const float LargestResidual = 1e15f;

    private readonly int[] fluxColumns = [0, Math.Max(0, columns.ToList().IndexOf(LightCurveColumns.CorrectedFlux))];
    private readonly int[] errColumns = [1, columns.ToList().IndexOf(LightCurveColumns.CorrectedFluxErr)];
    private readonly float[][] residuals =
    [
        [],
        [],
    ];

    public int Sides => errColumns[1] < 0 ? 1 : 2;

    public LightCurve Curve { get; private set; } = new(columns);

    /// <summary>The object's fingerprint.</summary>
    public uint Hash { get; private set; }

    /// <summary>The magnitude of the mean science flux, or NaN when the curve is too faint to have one.</summary>
    public double Magnitude { get; private set; }

    public MagnitudeBin Bin => MagnitudeBin.Of(Magnitude, binWidth);

    public ReadOnlySpan<float> Flux(int side) => Curve.Column(fluxColumns[side]);

    public ReadOnlySpan<float> Err(int side) => Curve.Column(errColumns[side]);

    public ReadOnlySpan<float> Z(int side) => residuals[side].AsSpan(0, Curve.Count - 1);

    /// <summary>
    /// Removes the measurements that the model could not correct, so that both sides hold the same ones.
    /// </summary>
    /// <returns>How many those were.</returns>
    public int Load(LightCurve curve)
    {
        Curve = curve;
        if (Sides == 1)
            return 0;
        ReadOnlySpan<float> flux = Flux(1),
            err = Err(1);
        for (int i = 0; i < flux.Length; i++)
        {
            if (!LightCurve.IsUsable(flux[i], err[i]))
                return curve.RemoveWhere(IsUncorrected);
        }
        return 0;
    }

    /// <summary>The loaded curve must have at least two measurements.</summary>
    public void Whiten()
    {
        Hash = Curve.Id.Fingerprint;
        Magnitude = MeanMagnitude(Curve.ScienceFlux, Curve.FluxErr);
        for (int side = 0; side < Sides; side++)
        {
            if (residuals[side].Length < Curve.Count)
                residuals[side] = new float[2 * Curve.Count];
            Span<float> z = residuals[side].AsSpan(0, Curve.Count - 1);
            Whitener.Whiten(Flux(side), Err(side), z);
            TensorPrimitives.Clamp(z, -LargestResidual, LargestResidual, z);
        }
    }

    /// <summary>
    /// Under right errors the weighted mean is independent of the residuals, so binning by it biases none of them.
    /// </summary>
    private static double MeanMagnitude(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        double sum = 0,
            total = 0;
        for (int i = 0; i < flux.Length; i++)
        {
            if (!float.IsFinite(flux[i]))
                continue;
            double weight = 1 / ((double)err[i] * err[i]);
            total += weight;
            sum += weight * flux[i];
        }
        return sum > LeastSignalToNoise * Math.Sqrt(total) ? Magnitudes.FromFlux(sum / total) : double.NaN;
    }

    private bool IsUncorrected(LightCurve curve, int i) =>
        !LightCurve.IsUsable(curve.Column(fluxColumns[1])[i], curve.Column(errColumns[1])[i]);
}
