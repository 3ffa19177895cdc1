using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// The calibrations that any user could write in an afternoon. A band without training curves keeps its errors.
/// </summary>
internal static class SimplePeers
{
    private const int TableRows = 12;

    /// <summary>
    /// For each band, the robust width in twelve equal-count bins of the curves' median magnitude, interpolated at a
    /// measurement's own.
    /// </summary>
    public static Func<RealCurve, double[]> MagnitudeTable(RealSurvey survey, RealCurve[] training)
    {
        Func<double, double> TableOf(IEnumerable<RealCurve> curves)
        {
            var points = curves
                .OrderBy(curve => curve.Brightness())
                .SelectMany(
                    curve => Judge.Residuals(survey.InOwnUnit(curve)),
                    (curve, residual) => (Curve: curve, residual.Z)
                )
                .ToArray();
            var bins = points.Chunk((points.Length + TableRows - 1) / TableRows).ToArray();
            double[] places =
            [
                .. bins.Select((bin, row) => Stretched(bin[bin.Length / 2].Curve.Brightness()) + (row * 1e-9)),
            ];
            double[] widths = [.. bins.Select(bin => 1.4826 * bin.Select(point => Math.Abs(point.Z)).Median())];
            var line = Interpolate.Linear(places, widths);
            return flux => line.Interpolate(Math.Clamp(Stretched(flux), places[0], places[^1]));
        }

        var tables = training.GroupBy(curve => curve.Band).ToDictionary(band => band.Key, TableOf);
        return curve => [.. DirectFlux(curve).Select(flux => tables.GetValueOrDefault(curve.Band)?.Invoke(flux) ?? 1)];
    }

    /// <summary>For each band, the scale and the floor with the best log score.</summary>
    public static Func<RealCurve, double[]> ScaleAndFloor(RealSurvey survey, RealCurve[] training)
    {
        static double[] Factors(RealCurve curve, double logScale, double logFloor) =>
            [
                .. DirectFlux(curve)
                    .Zip(curve.FluxErr, (flux, error) =>
                        double.Hypot(Math.Exp(logScale), Math.Exp(logFloor) * Math.Max(flux, 0) / error)
                    ),
            ];

        Func<RealCurve, double[]> Fit(IEnumerable<RealCurve> band)
        {
            // Two numbers need no more measurements than this.
            const int MaxMeasurements = 100_000;
            int stride = 1 + (band.Sum(curve => curve.Flux.Length) / MaxMeasurements);
            var curves = band.Where((_, c) => c % stride == 0)
                .Select(curve => (Row: curve, Own: survey.InOwnUnit(curve)))
                .ToArray();
            double Score(double logScale, double logFloor) =>
                curves.Sum(curve =>
                {
                    double[] errors =
                    [
                        .. curve.Own.Errors.Zip(Factors(curve.Row, logScale, logFloor), (error, u) => error * u),
                    ];
                    return Judge.Residuals(curve.Own with { Errors = errors }).Sum(Judge.Score);
                });
            (double scale, double floor) = FindMinimum.OfFunction(Score, 0.2, Math.Log(0.01), tolerance: 1e-5);
            return curve => Factors(curve, scale, floor);
        }

        var fits = training.GroupBy(curve => curve.Band).ToDictionary(band => band.Key, Fit);
        return curve => fits.GetValueOrDefault(curve.Band)?.Invoke(curve) ?? [.. curve.Flux.Select(_ => 1.0)];
    }

    /// <summary>Linear in the magnitude for any star that has one, and defined through zero flux.</summary>
    public static double Stretched(double flux) => Math.Asinh(flux / 1000);

    private static IEnumerable<double> DirectFlux(RealCurve curve)
    {
        double typical = curve.Brightness();
        return (curve.ScienceFlux ?? curve.Flux).Select(flux => float.IsFinite(flux) ? flux : typical);
    }
}
