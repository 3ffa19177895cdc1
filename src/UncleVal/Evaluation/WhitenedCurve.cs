using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Evaluation;

/// <summary>
/// A light curve with its residuals. Side 0 is under the reported errors, and side 1, if there is a model, under the
/// corrected ones. One thread refills it with curve after curve.
/// </summary>
internal sealed class WhitenedCurve(IReadOnlyList<string> columns, double binWidth)
{
    /// <summary>A mean flux below this many of its errors gives a magnitude that is mostly noise.</summary>
    private const double MinSignalToNoise = 3;

    /// <summary>Keeps the powers of a residual finite when an error is absurdly small.</summary>
    private const float MaxResidual = 1e15f;

    private readonly int[] fluxColumns = [0, Math.Max(0, columns.ToList().IndexOf(LightCurveColumns.CorrectedFlux))];
    private readonly int[] errColumns = [1, columns.ToList().IndexOf(LightCurveColumns.CorrectedFluxErr)];
    private readonly float[][] residuals =
    [
        [],
        [],
    ];
    private readonly double[] chiSquared = new double[2];
    private readonly HashSet<int> uncorrected = [];
    private float[] scratch = [];

    public int Sides => errColumns[1] < 0 ? 1 : 2;

    public LightCurve Curve { get; private set; } = new(columns);

    /// <summary>The object's fingerprint.</summary>
    public uint Hash { get; private set; }

    /// <summary>The magnitude of the mean science flux, or NaN when the curve is too faint to have one.</summary>
    public double Magnitude { get; private set; }

    public MagnitudeBin Bin { get; private set; }

    public ReadOnlySpan<float> Flux(int side) => Curve.Column(fluxColumns[side]);

    public ReadOnlySpan<float> Err(int side) => Curve.Column(errColumns[side]);

    public ReadOnlySpan<float> Z(int side) => residuals[side].AsSpan(0, Curve.Count - 1);

    /// <summary>About the weighted mean, with one degree of freedom fewer than there are measurements.</summary>
    public double ChiSquared(int side) => chiSquared[side];

    /// <summary>
    /// Whitens a curve. A measurement that the model could not correct keeps its reported flux and error, so that no
    /// model can gain by declining the hard ones.
    /// </summary>
    public void Load(LightCurve curve)
    {
        Curve = curve;
        uncorrected.Clear();
        if (Sides > 1 && !LightCurve.AreUsable(Flux(1), Err(1)))
            FillUncorrected();
        Hash = curve.Id.Fingerprint;
        Whiten();
    }

    /// <summary>Removes the measurements that the model could not correct from both sides.</summary>
    /// <returns>How many those were.</returns>
    public int RemoveUncorrected()
    {
        if (uncorrected.Count == 0)
            return 0;
        Curve.RemoveWhere((_, i) => uncorrected.Contains(i));
        Whiten();
        return uncorrected.Count;
    }

    /// <summary>The fall in the curve's <see cref="LogScore"/> from side 0 to side 1, or 0 without a model.</summary>
    public double Gain()
    {
        if (Sides == 1)
            return 0;
        float median = (float)Median.Of(Flux(0));
        float correctedMedian = fluxColumns[1] == 0 ? median : (float)Median.Of(Flux(1));
        return LogScore.Of(Flux(0), Err(0), median, scratch) - LogScore.Of(Flux(1), Err(1), correctedMedian, scratch);
    }

    /// <summary>
    /// Under right errors the weighted mean is independent of the residuals, so binning by it biases none of them.
    /// </summary>
    private static double MeanMagnitude(ReadOnlySpan<float> flux, ReadOnlySpan<float> err)
    {
        double mean = Whitener.WeightedMean(flux, err, out double totalWeight);
        if (!double.IsFinite(mean))
        {
            // A difference flux may lack some of its science fluxes.
            double sum = 0;
            totalWeight = 0;
            for (int i = 0; i < flux.Length; i++)
            {
                if (!float.IsFinite(flux[i]))
                    continue;
                double weight = 1 / ((double)err[i] * err[i]);
                totalWeight += weight;
                sum += weight * flux[i];
            }
            mean = sum / totalWeight;
        }
        return mean * Math.Sqrt(totalWeight) > MinSignalToNoise ? Magnitudes.FromFlux(mean) : double.NaN;
    }

    private void FillUncorrected()
    {
        Span<float> flux = Curve.Column(fluxColumns[1]);
        Span<float> err = Curve.Column(errColumns[1]);
        for (int i = 0; i < flux.Length; i++)
        {
            if (LightCurve.IsUsable(flux[i], err[i]))
                continue;
            uncorrected.Add(i);
            flux[i] = Curve.Flux[i];
            err[i] = Curve.FluxErr[i];
        }
    }

    private void Whiten()
    {
        if (Curve.Count < 2)
            return;
        if (scratch.Length < Curve.Count)
        {
            scratch = new float[2 * Curve.Count];
            residuals[0] = new float[2 * Curve.Count];
            residuals[1] = new float[2 * Curve.Count];
        }

        Magnitude = MeanMagnitude(Curve.ScienceFlux, Curve.FluxErr);
        Bin = MagnitudeBin.Of(Magnitude, binWidth);
        for (int side = 0; side < Sides; side++)
        {
            Span<float> z = residuals[side].AsSpan(0, Curve.Count - 1);
            Whitener.Whiten(Flux(side), Err(side), z);
            chiSquared[side] = SumOfSquares(z);
            if (chiSquared[side] >= (double)MaxResidual * MaxResidual)
                TensorPrimitives.Clamp(z, -MaxResidual, MaxResidual, z);
        }
    }

    /// <summary>Summed in a fixed order, so that a curve on the edge of a test always falls on the same side.</summary>
    private static double SumOfSquares(ReadOnlySpan<float> values)
    {
        double sum = 0;
        foreach (float value in values)
            sum += (double)value * value;
        return sum;
    }
}
