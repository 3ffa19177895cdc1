using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>
/// A first guess at the linear term, so that a fit starts near the answer however wrong the errors are.
/// </summary>
internal static class FirstGuess
{
    /// <summary>Enough to place a quantile within a few per cent.</summary>
    private const int MaxCurves = 500;

    /// <summary>
    /// A floor of 1%, and for each band a scale that is a quantile of the scatters in its fainter half, where no floor
    /// matters.
    /// </summary>
    public static LinearTerm Of(ModelSpec spec, IReadOnlyList<LightCurve> curves, double quantile)
    {
        double[] logs =
        [
            .. spec.Bands.Select(band => Math.Log(Median.Quantile(FaintScatters(curves, band), quantile))),
        ];
        double common = logs.Where(double.IsFinite).DefaultIfEmpty(0).Average();

        double ValueOf(Coefficient coefficient)
        {
            if (coefficient.OfFloor)
                return 0;
            if (coefficient.Kind == CoefficientKind.Intercept)
                return common;
            double own = logs[coefficient.Basis.First - spec.Features.Count];
            return double.IsFinite(own) ? own - common : 0;
        }

        Coefficient[] plain = [.. Coefficient.Plain(spec)];
        return new LinearTerm(plain, Array.ConvertAll(plain, ValueOf));
    }

    private static float[] FaintScatters(IReadOnlyList<LightCurve> curves, string band)
    {
        LightCurve[] inBand =
        [
            .. curves.Where(curve => curve.Band == band).OrderBy(curve => curve.ScienceFlux[0] / curve.FluxErr[0]),
        ];
        int half = (inBand.Length + 1) / 2;
        int stride = 1 + (half / MaxCurves);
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
