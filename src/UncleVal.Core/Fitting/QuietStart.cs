using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>
/// A first guess at the default model's scale, so that a fit starts near the answer however wrong the errors are.
/// </summary>
internal static class QuietStart
{
    private const int MostCurves = 500;

    /// <summary>
    /// Sets each band's scale to a quantile of the scatters in its fainter half, where no floor matters.
    /// </summary>
    public static void Apply(Model model, IReadOnlyList<LightCurve> curves, double quantile)
    {
        double[] logs =
        [
            .. model.Spec.Bands.Select(band => Math.Log(Median.Quantile(FaintScatters(curves, band), quantile))),
        ];
        double common = logs.Where(double.IsFinite).DefaultIfEmpty(0).Average();
        model.Parameters[ScaleAndFloorForm.Intercepts].Values[0] = (float)common;
        foreach ((int band, double log) in logs.Index())
        {
            model.Parameters[ScaleAndFloorForm.Slopes].Values[model.Spec.Features.Count + band] = double.IsFinite(log)
                ? (float)(log - common)
                : 0;
        }
    }

    private static float[] FaintScatters(IReadOnlyList<LightCurve> curves, string band)
    {
        LightCurve[] inBand =
        [
            .. curves.Where(curve => curve.Band == band).OrderBy(curve => curve.ScienceFlux[0] / curve.FluxErr[0]),
        ];
        int half = (inBand.Length + 1) / 2,
            stride = 1 + (half / MostCurves);
        return
        [
            .. inBand
                .Take(half)
                .Where((_, index) => index % stride == 0)
                .Select(curve => (float)(Scatter.Robust(curve.Flux, curve.FluxErr) / Scatter.Quantile(curve.Count, 0)))
                .Where(scatter => scatter > 0 && float.IsFinite(scatter)),
        ];
    }
}
