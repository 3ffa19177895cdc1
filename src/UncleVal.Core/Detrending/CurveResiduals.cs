using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>
/// One light curve while its trends are taken out. The residuals, errors and variances are in <see cref="Unit"/>s,
/// which keeps their squares in single precision whatever the flux.
/// </summary>
internal sealed class CurveResiduals
{
    /// <summary>Outliers are weighted as by Student's t with this many degrees of freedom.</summary>
    private const float DegreesOfFreedom = 4;

    /// <summary>Keeps the square of a residual finite when an error is absurdly small.</summary>
    private const float MaxResidual = 1e12f;

    private readonly bool[] votes;

    /// <param name="curve">The curve. It may hold measurements that are not usable.</param>
    /// <param name="usable">Which measurements have a say. Empty when all do that have a flux and an error.</param>
    /// <param name="sigma">The errors to weigh by, in nJy. The array is taken over.</param>
    /// <param name="index">The visits, if any are known.</param>
    public CurveResiduals(LightCurve curve, ReadOnlySpan<bool> usable, float[] sigma, VisitIndex? index)
    {
        Curve = curve;
        int count = curve.Count;
        ReadOnlySpan<float> flux = curve.Flux;
        votes = new bool[count];
        for (int i = 0; i < count; i++)
        {
            votes[i] = (usable.IsEmpty || usable[i]) && LightCurve.IsUsable(flux[i], sigma[i]);
            if (!votes[i])
                continue;
            VoterCount++;
            Fingerprint += Mix(BitConverter.SingleToUInt32Bits(flux[i]));
        }

        Unit = TypicalOf(sigma);
        Centre = TypicalOf(flux);
        float scienceFlux = curve.ScienceFlux == curve.Flux ? Centre : TypicalOf(curve.ScienceFlux);
        ScienceFlux = scienceFlux > 0 ? scienceFlux : 0;
        BrightnessClass = CurveResponse.ClassOf(ScienceFlux / TypicalOf(curve.FluxErr));

        Sigma = sigma;
        Residuals = new float[count];
        for (int i = 0; i < count; i++)
        {
            Sigma[i] /= Unit;
            Residuals[i] = Math.Clamp((flux[i] - Centre) / Unit, -MaxResidual, MaxResidual);
        }
        Weights = new float[count];
        Variances = new float[count];
        Slots = new int[count];
        if (index is null)
            Array.Fill(Slots, VisitIndex.Unknown);
        else
            index.Find(curve, Slots);
    }

    public LightCurve Curve { get; }

    /// <summary>The number of measurements that have a say.</summary>
    public int VoterCount { get; }

    /// <summary>A hash of their fluxes, by which a curve that was in the fit is known again.</summary>
    public ulong Fingerprint { get; }

    /// <summary>The curve's median error, in nJy.</summary>
    public float Unit { get; }

    /// <summary>Its median flux, in nJy.</summary>
    public float Centre { get; }

    /// <summary>Its median flux on the direct image in nJy, or 0 if that is not positive.</summary>
    public float ScienceFlux { get; }

    public int BrightnessClass { get; }

    public int[] Slots { get; }

    public float[] Sigma { get; }

    /// <summary>The flux less the centre, the <see cref="Level"/> and the trends that have been taken out.</summary>
    public float[] Residuals { get; }

    /// <summary>How far the star's robust mean lies above its centre.</summary>
    public float Level { get; private set; }

    /// <summary>The variance of the star's own responses, as they have been taken out.</summary>
    public float[] Variances { get; }

    /// <summary>The inverse variances, less for outliers, and zero for a measurement that has no say.</summary>
    public float[] Weights { get; }

    /// <summary>How many times its errors the star scatters by, and at least 1.</summary>
    public float Excess { get; private set; } = 1;

    /// <summary>
    /// Finds the star's mean and its excess scatter, and weighs each point by its distance from the mean.
    /// </summary>
    public void Reweigh()
    {
        if (VoterCount == 0)
            return;
        Recentre((float)Median.Of(Voters(Residuals)));
        Excess = VoterCount < 2 ? 1 : (float)Math.Max(1, Scatter.Robust(Voters(Residuals), Voters(Sigma)));

        // The first weights are about the median, and the second about the mean that they give.
        for (int round = 0; round < 2; round++)
        {
            float total = 0;
            float sum = 0;
            for (int i = 0; i < Residuals.Length; i++)
            {
                if (!votes[i])
                    continue;
                float z = Residuals[i] / (Excess * Sigma[i]);
                Weights[i] = (DegreesOfFreedom + 1) / ((DegreesOfFreedom + (z * z)) * Sigma[i] * Sigma[i]);
                total += Weights[i];
                sum += Weights[i] * Residuals[i];
            }
            Recentre(total > 0 ? sum / total : 0);
        }
    }

    /// <summary>
    /// A measurement's weight in its visit's fit. A star counts less the more it scatters, so variables do not vote.
    /// </summary>
    public float VisitWeight(int i) => Weights[i] / (Excess * Excess);

    /// <summary>Null if the curve cannot have a slope against the regressor.</summary>
    public SlopeFit? FitSlope(Regressor regressor, VisitIndex? index) =>
        VoterCount >= SlopeFit.MinLength && regressor.ValuesOf(Curve, Slots, index) is { } values
            ? SlopeFit.Of(values, Residuals, Weights)
            : null;

    public void Remove(CurveResponse response, VisitIndex? index)
    {
        if (!response.Priors[BrightnessClass].IsNone)
            FitSlope(response.Regressor, index)?.Remove(response.Priors[BrightnessClass], Residuals, Variances);
    }

    /// <summary>The SplitMix64 finaliser.</summary>
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>The median over the measurements that have a say or, if none has, over all.</summary>
    private float TypicalOf(ReadOnlySpan<float> values) => LightCurve.Centre(VoterCount == 0 ? values : Voters(values));

    private ReadOnlySpan<float> Voters(ReadOnlySpan<float> values)
    {
        if (VoterCount == values.Length)
            return values;
        float[] kept = new float[VoterCount];
        for (int i = 0, k = 0; i < values.Length; i++)
        {
            if (votes[i])
                kept[k++] = values[i];
        }
        return kept;
    }

    private void Recentre(float shift)
    {
        Level += shift;
        System.Numerics.Tensors.TensorPrimitives.Subtract(Residuals, shift, Residuals);
    }
}
