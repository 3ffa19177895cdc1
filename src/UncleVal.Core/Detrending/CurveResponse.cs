using UncleVal.Photometry;
using UncleVal.Visits;

namespace UncleVal.Detrending;

/// <summary>Something that changes from visit to visit, and to which each star may respond in its own way.</summary>
/// <param name="Name">A column's name, or what the trend is.</param>
/// <param name="Trend">
/// Empty for a column. Otherwise a value for each visit, for each of the two <see cref="CurveResponse.HalfOf"/>. A star
/// gets the values that were learned from the other half, so it can never be corrected by its own variation.
/// </param>
internal sealed record Regressor(string Name, float[] Trend)
{
    /// <summary>
    /// Its value at each of a curve's measurements, NaN where it has none. Null if the curve lacks the column.
    /// </summary>
    public float[]? ValuesOf(LightCurve curve, ReadOnlySpan<int> slots, VisitIndex? index)
    {
        if (Trend.Length == 0)
            return ColumnOf(curve);

        ReadOnlySpan<float> own = Trend.AsSpan(CurveResponse.HalfOf(curve) * Trend.Length / 2);
        float[] values = new float[curve.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = slots[i] == VisitIndex.Unknown ? float.NaN : own[index!.VisitOf(slots[i])];
        return values;
    }

    /// <summary>The seeing and the sky act by their ratios, so they go by their logarithms.</summary>
    private float[]? ColumnOf(LightCurve curve)
    {
        if (curve.IndexOf(Name) is not (>= 0 and int column))
            return null;
        float[] values = curve.Column(column).ToArray();
        if (Name is LightCurveColumns.Seeing or LightCurveColumns.SkyBg)
            System.Numerics.Tensors.TensorPrimitives.Log<float>(values, values);
        return values;
    }
}

/// <summary>A regressor, and how strongly the stars of each <see cref="ClassOf"/> brightness respond to it.</summary>
internal sealed record CurveResponse(Regressor Regressor, SlopePrior[] Priors)
{
    /// <summary>
    /// The signal-to-noise ratios between the classes. A response stands out of the noise more in a bright star.
    /// </summary>
    private static readonly float[] ClassEdges = [10, 30, 100];

    public static int ClassCount => ClassEdges.Length + 1;

    public static int ClassOf(float signalToNoise) => ClassEdges.Count(edge => signalToNoise >= edge);

    /// <summary>0 or 1, by a bit of the object's hash that has no bearing on its split.</summary>
    public static int HalfOf(LightCurve curve) => (int)(curve.Id.Fingerprint & 1);
}
