using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>What the visit terms add to each of a curve's measurements, in the curve's units.</summary>
/// <param name="Values">The trend.</param>
/// <param name="Variances">Its variance.</param>
/// <param name="Gains">The factor by which the visit multiplies any flux of the star.</param>
internal sealed record VisitTrend(float[] Values, float[] Variances, float[] Gains);

/// <summary>A curve without its trends, in nJy.</summary>
/// <param name="Flux">The new fluxes.</param>
/// <param name="Mean">The flux that they scatter about.</param>
/// <param name="Sigma">The errors that they were weighed by.</param>
/// <param name="CorrectionError">The uncertainty of what was taken out of each.</param>
/// <param name="Slots">Their visits.</param>
internal sealed record Detrended(float[] Flux, float Mean, float[] Sigma, float[] CorrectionError, int[] Slots);

/// <summary>
/// All the trends of a catalog, and how to take them out of a curve. Any number of threads may use it.
/// </summary>
/// <param name="Weighting">The errors by which measurements were weighed in the fit.</param>
internal sealed record Trends(FittedErrors Weighting)
{
    /// <summary>
    /// Only so much of a visit's terms is put down to one star, which bounds what taking it out can amplify.
    /// </summary>
    private const float MaxLeverage = 0.8f;

    /// <summary>A visit that loses more light than this is corrected as if it lost this much.</summary>
    private const float MinGain = 0.2f;

    /// <summary>Null if no visit is known.</summary>
    public TrendBasis? Basis { get; init; }

    public VisitTerms Terms { get; init; } = VisitTerms.None;

    /// <summary>Taken out one after another.</summary>
    public IReadOnlyList<CurveResponse> Responses { get; init; } = [];

    /// <summary>
    /// The sorted fingerprints of the curves that have had a noticeable share in their visits' terms.
    /// </summary>
    public ulong[] Members { get; init; } = [];

    public bool ChangeFluxes => Terms.Terms.Length > 0 || Responses.Count > 0;

    /// <summary>
    /// A curve's residuals from its mean, its visits' terms and its own responses, and what the visits added.
    /// </summary>
    public (CurveResiduals Residuals, VisitTrend Trend) Subtract(LightCurve curve, ReadOnlySpan<bool> usable = default)
    {
        var residuals = new CurveResiduals(curve, usable, Weighting.Sigma(curve), Basis?.Index);
        VisitTrend trend = TrendOf(residuals);
        System.Numerics.Tensors.TensorPrimitives.Subtract<float>(
            residuals.Residuals,
            trend.Values,
            residuals.Residuals
        );
        residuals.Reweigh();
        foreach (CurveResponse response in Responses)
            residuals.Remove(response, Basis?.Index);
        if (Responses.Count > 0)
            residuals.Reweigh();
        return (residuals, trend);
    }

    public Detrended Remove(LightCurve curve, ReadOnlySpan<bool> usable)
    {
        float[] flux = new float[curve.Count];
        float[] correctionError = new float[curve.Count];
        (CurveResiduals own, VisitTrend trend) = Subtract(curve, usable);
        bool isMember = Array.BinarySearch(Members, own.Fingerprint) >= 0;
        double mean = own.Centre + ((double)own.Unit * own.Level);
        ReadOnlySpan<float> measured = curve.Flux;
        for (int i = 0; i < flux.Length; i++)
        {
            if (trend.Variances[i] == 0 && own.Variances[i] == 0)
            {
                flux[i] = measured[i];
                continue;
            }

            // A star has drawn its visit's terms towards itself by its leverage h. Dividing the residual by 1 − h gives
            // what it would be had the star been left out, so that neither its noise nor its signal shrinks.
            float leverage = isMember ? Math.Min(own.VisitWeight(i) * trend.Variances[i], MaxLeverage) : 0;
            flux[i] = (float)(mean + (own.Unit * own.Residuals[i] / ((1 - leverage) * trend.Gains[i])));
            correctionError[i] =
                own.Unit * MathF.Sqrt((trend.Variances[i] / (1 - leverage)) + own.Variances[i]) / trend.Gains[i];
        }
        System.Numerics.Tensors.TensorPrimitives.Multiply(own.Sigma, own.Unit, own.Sigma);
        return new Detrended(flux, (float)mean, own.Sigma, correctionError, own.Slots);
    }

    private VisitTrend TrendOf(CurveResiduals curve)
    {
        int count = curve.Slots.Length;
        int termCount = Terms.Terms.Length;
        var trend = new VisitTrend(new float[count], new float[count], new float[count]);
        Array.Fill(trend.Gains, 1);
        if (termCount == 0)
            return trend;

        float[] rows = new float[count * termCount];
        Basis!.Write(curve.Curve, curve.ScienceFlux, curve.Slots, Terms.Terms, rows, termCount);
        System.Numerics.Tensors.TensorPrimitives.Divide(rows, curve.Unit, rows);
        bool hasSky = Terms.Terms[0] == (int)VisitTerm.SkyOffset;
        for (int i = 0; i < count; i++)
        {
            int slot = curve.Slots[i];
            if (slot == VisitIndex.Unknown)
                continue;
            (trend.Values[i], trend.Variances[i]) = Terms.Predict(slot, rows.AsSpan(i * termCount, termCount));
            float proportional = trend.Values[i] - (hasSky ? Terms.MeanOf(slot)[0] * rows[i * termCount] : 0);
            if (curve.ScienceFlux > 0)
                trend.Gains[i] = Math.Max(MinGain, 1 + (proportional * curve.Unit / curve.ScienceFlux));
        }
        return trend;
    }
}
