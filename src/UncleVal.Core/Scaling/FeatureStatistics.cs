using UncleVal.Expressions;

namespace UncleVal.Scaling;

/// <summary>Fits a <see cref="Feature"/> to a column's training values.</summary>
internal static class FeatureStatistics
{
    private const int MaxValues = 50_000;

    /// <summary>The share at each end that falls outside the range, so that a few wild values do not set it.</summary>
    private const double Trimmed = 2e-4;

    /// <summary>A column with no finite value, or only one, gets an empty range: <c>Low == High</c>.</summary>
    public static Feature Fit(string column, float[] values)
    {
        Feature? classic = Feature.Classic(column);
        Feature feature = Measure(classic ?? Feature.Other(column), values);
        return classic is not null
            ? feature
            : Measure(feature with { Factor = 1 / feature.Spread, Offset = -feature.Mean / feature.Spread }, values);
    }

    private static Feature Measure(Feature feature, float[] values)
    {
        float[] present = Array.FindAll(values, float.IsFinite);
        if (present.Length > MaxValues)
        {
            var random = new Random(0);
            present = random.GetItems(present, MaxValues);
        }

        float[] scaled = new VectorProgram([feature.Scale(Expr.Input(feature.Column))]).Run(
            _ => present,
            present.Length
        )[0];
        scaled = Array.FindAll(scaled, float.IsFinite);
        if (scaled.Length == 0)
            return feature;

        Array.Sort(scaled);
        int trimmed = (int)(scaled.Length * Trimmed);
        float low = scaled[trimmed];
        float high = scaled[^(trimmed + 1)];
        double mean = scaled.Average(value => (double)Math.Clamp(value, low, high));
        double spread = Math.Sqrt(scaled.Average(value => Math.Pow(Math.Clamp(value, low, high) - mean, 2)));
        return feature with { Mean = (float)mean, Spread = high > low ? (float)spread : 1, Low = low, High = high };
    }
}
