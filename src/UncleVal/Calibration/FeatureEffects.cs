using System.Numerics.Tensors;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Calibration;

/// <summary>Measures how much each feature moves u, by holding it still.</summary>
internal static class FeatureEffects
{
    /// <summary>Enough to give an effect to a few per cent of itself.</summary>
    private const int MaxMeasurements = 20_000;

    /// <summary>The values of <see cref="TrainingSummary.FeatureEffects"/>.</summary>
    public static Dictionary<string, double> Of(CompiledModel model, ModelSpec spec, IReadOnlyList<LightCurve> training)
    {
        int stride = 1 + (training.Sum(curve => curve.Count) / MaxMeasurements);
        LightCurve[] curves = [.. training.Where((_, index) => index % stride == 0)];
        return spec
            .Features.Select(feature => feature.Column)
            .Except([LightCurveColumns.Flux, LightCurveColumns.ScienceFlux])
            .ToDictionary(column => column, column => EffectOf(column, model, curves));
    }

    private static double EffectOf(string column, CompiledModel model, LightCurve[] curves)
    {
        // The error follows the star's brightness, so it is held star by star. Other features are held band by band.
        Func<LightCurve, object> groupOf = column == LightCurveColumns.FluxErr ? curve => curve : curve => curve.Band;
        List<double> changes = [];
        foreach (IGrouping<object, LightCurve> group in curves.GroupBy(groupOf))
        {
            float typical = LightCurve.Centre([.. group.SelectMany(curve => curve.Values(column).ToArray())]);
            foreach (LightCurve curve in group)
            {
                LightCurve held = curve.Copy();
                held.Column(held.IndexOf(column)).Fill(typical);
                changes.AddRange(
                    FactorsOf(model, curve).Zip(FactorsOf(model, held), (u, heldU) => Math.Log(u / heldU))
                );
            }
        }
        return TensorPrimitives.StdDev<double>([.. changes]);
    }

    private static float[] FactorsOf(CompiledModel model, LightCurve curve)
    {
        float[] u = new float[curve.Count];
        model.Evaluate(curve, u, shift: new float[curve.Count]);
        return u;
    }
}
