using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// One robust mean for each night, so that whatever a night's exposures share counts once. A curve of a single
/// night has nothing to be compared with but itself, and is returned whole.
/// </summary>
internal static class NightlyMeans
{
    /// <summary>Fewer pairs within nights than this say too little of the white noise.</summary>
    private const int MinPairs = 5;

    /// <param name="curve">The curve.</param>
    /// <param name="scale">The factor on the errors that fits the whole curve.</param>
    public static Series Of(JointCurve curve, double scale)
    {
        Series points = curve.Points;
        int[] nightOf = curve.NightOf;
        int nights = 1;
        for (int i = 1; i < nightOf.Length; i++)
            nights += nightOf[i] == nightOf[i - 1] ? 0 : 1;
        if (nights == 1 || nights == points.Count)
            return points;

        float[] white = curve.VariancesOf(LightCurveColumns.WhiteFluxErr);
        float factor = WhiteFactor(points, nightOf, white) ?? (float)(scale * scale);
        float[]? shared = curve.Has(LightCurveColumns.NightNoise)
            ? curve.VariancesOf(LightCurveColumns.NightNoise)
            : null;
        var means = new Series(new float[nights], new float[nights], new float[nights]);
        for (int start = 0, end = 0, night = 0; start < points.Count; start = end, night++)
        {
            while (end < points.Count && nightOf[end] == nightOf[start])
                end++;
            (float mean, float variance) = MeanOf(points.Values.AsSpan(start..end), white.AsSpan(start..end), factor);
            means.Times[night] = (points.Times[start] + points.Times[end - 1]) / 2;
            means.Values[night] = mean;
            means.Variances[night] = variance + (shared?[start] ?? 0);
        }

        // What the nights still differ by weighs on all of them alike, however many exposures they have.
        float[] steps = new float[nights - 1];
        for (int night = 1; night < nights; night++)
            steps[night - 1] = Math.Abs(means.Values[night] - means.Values[night - 1]);
        double between = Math.Pow(Median.ToSigma * Median.Of(steps), 2) / 2;
        float excess = (float)Math.Max(0, between - Median.Of(means.Variances));
        foreach (ref float variance in means.Variances.AsSpan())
            variance += excess;
        return means;
    }

    /// <summary>Points that disagree lose their weight, so a night of such points has a large variance.</summary>
    private static (float Mean, float Variance) MeanOf(Span<float> values, Span<float> variances, float factor)
    {
        const int Reweightings = 2;
        if (values.Length == 1)
            return (values[0], factor * variances[0]);
        float mean = (float)Median.Of(values);
        float precision = 0;
        for (int round = 0; round < Reweightings; round++)
        {
            float sum = 0;
            precision = 0;
            for (int i = 0; i < values.Length; i++)
            {
                float variance = factor * variances[i];
                float residual = values[i] - mean;
                float weight = Math.Min(1, Series.WeightOf(residual * residual / variance)) / variance;
                sum += weight * values[i];
                precision += weight;
            }
            mean = sum / precision;
        }
        return (mean, 1 / precision);
    }

    /// <summary>
    /// The factor on the white variances that neighbours within a night call for, if there are enough.
    /// </summary>
    private static float? WhiteFactor(Series points, int[] nightOf, float[] white)
    {
        List<float> sizes = [];
        for (int i = 1; i < points.Count; i++)
        {
            if (nightOf[i] == nightOf[i - 1])
                sizes.Add(Math.Abs(points.Values[i] - points.Values[i - 1]) / MathF.Sqrt(white[i] + white[i - 1]));
        }
        float width = (float)(Median.ToSigma * Median.Of([.. sizes]));
        return sizes.Count >= MinPairs && width > 0 ? width * width : null;
    }
}
