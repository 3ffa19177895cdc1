using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Detrending;

/// <summary>
/// Synthetic fields whose visits each have a zero point, and the means to measure what is left of it.
/// </summary>
internal static class HazyField
{
    /// <summary>The field's curves, with the fluxes of each visit off by up to 3%.</summary>
    public static List<FieldCurve> Of(SyntheticField field)
    {
        List<FieldCurve> curves = field.Generate();
        foreach (FieldCurve curve in curves)
        {
            for (int i = 0; i < curve.Flux.Length; i++)
                curve.Flux[i] *= Transparency(curve.Visit[i]);
        }
        return curves;
    }

    /// <summary>The factor on a visit's fluxes. Visits that follow each other have unlike factors.</summary>
    public static float Transparency(long visit) => (float)(1 + (0.03 * Math.Sin(2.4 * visit)));

    public static float[][] Detrended(this ITransformer model, IDataView curves) =>
        [.. model.Transform(curves).GetColumn<float[]>(LightCurveColumns.DetrendedFlux)];

    public static double StandardDeviation(IEnumerable<float> values)
    {
        double[] all = [.. values.Select(value => (double)value)];
        double mean = all.Average();
        return Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1));
    }

    /// <summary>The scatter of some fluxes of a star, over that of the same star without any trend.</summary>
    public static double OverWhiteNoise(float[] flux, FieldCurve withoutTrends) =>
        StandardDeviation(flux) / StandardDeviation(withoutTrends.Flux);
}
