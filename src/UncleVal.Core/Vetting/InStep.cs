using System.Numerics.Tensors;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Vetting;

/// <summary>Tells whether a light curve follows another, or the seeing, in either direction.</summary>
internal static class InStep
{
    /// <summary>Times within 20 s are one exposure's. Heliocentric times differ by 9 s across a degree.</summary>
    private const double SameExposureDays = 20.0 / 86_400;

    /// <summary>A weaker correlation explains less than a quarter of the variance, so the rest is the star's.</summary>
    private const double MinCorrelation = 0.5;

    /// <summary>A candidate meets a dozen others, and at this many σ fewer than 1% follow one by chance.</summary>
    private const double MinSignificance = 4;

    /// <summary>
    /// Successive steps of white noise share a point, which raises the variance of their correlation by half (Bartlett
    /// 1946).
    /// </summary>
    private const double StepVariance = 1.5;

    /// <summary>Light that passes from one object to another changes the two by about as much.</summary>
    private const double MaxExchangeRatio = 2;

    /// <summary>Whether a curve varies so much more than another that it can only be leaking into that.</summary>
    public static bool IsSourceOf(LightCurve curve, LightCurve other) =>
        TensorPrimitives.StdDev<float>(curve.Flux) > MaxExchangeRatio * TensorPrimitives.StdDev<float>(other.Flux);

    public static bool WithCurve(LightCurve curve, LightCurve other)
    {
        List<(float, float)> pairs = [];
        for (int i = 0, j = 0; i < curve.Mjd.Length && j < other.Mjd.Length; )
        {
            double lead = curve.Mjd[i] - other.Mjd[j];
            if (Math.Abs(lead) <= SameExposureDays)
                pairs.Add((curve.Flux[i++], other.Flux[j++]));
            else if (lead < 0)
                i++;
            else
                j++;
        }
        return Follow([.. pairs]);
    }

    public static bool WithSeeing(LightCurve curve)
    {
        if (curve.IndexOf(LightCurveColumns.Seeing) < 0)
            return false;
        float[] seeing = curve.Values(LightCurveColumns.Seeing).ToArray();
        return Follow([.. curve.Flux.ToArray().Zip(seeing).Where(pair => float.IsFinite(pair.Second))]);
    }

    /// <summary>
    /// The values must correlate, but any two slow curves easily do. So the significance comes from their steps from
    /// one exposure to the next, in which slow changes vanish.
    /// </summary>
    private static bool Follow((float A, float B)[] pairs)
    {
        // Fisher's atanh of a correlation of n pairs has the variance 1/(n − 3).
        int freedom = pairs.Length - 1 - 3;
        if (freedom < Source.MinMeasurements)
            return false;
        double ofValues = RankCorrelation(pairs);
        double ofSteps = RankCorrelation([
            .. pairs.Zip(pairs[1..], (last, next) => (next.A - last.A, next.B - last.B)),
        ]);
        double significance = Math.Atanh(Math.Clamp(ofSteps, -1, 1)) * Math.Sqrt(freedom / StepVariance);
        return Math.Abs(ofValues) >= MinCorrelation && double.CopySign(1, ofValues) * significance >= MinSignificance;
    }

    /// <summary>Spearman's, to which one wild exposure adds little.</summary>
    private static double RankCorrelation((float A, float B)[] pairs) =>
        TensorPrimitives.CosineSimilarity(
            CentredRanks(Array.ConvertAll(pairs, pair => pair.A)),
            CentredRanks(Array.ConvertAll(pairs, pair => pair.B))
        );

    private static float[] CentredRanks(float[] values)
    {
        int[] ranks = new int[values.Length];
        Median.Ranks(values, ranks);
        float mean = (float)ranks.Average();
        return Array.ConvertAll(ranks, rank => rank - mean);
    }
}
