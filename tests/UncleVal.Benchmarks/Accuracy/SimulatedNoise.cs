using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// The noise model where the truth is known: the errors of means, and signal that must not pass for noise.
/// </summary>
internal static class SimulatedNoise
{
    private const double MaxGrowth = 1.3;
    private const double MinKept = 0.95;

    /// <summary>Gives a star's signal in units of its white error, or null if it is constant.</summary>
    private delegate Func<double, double>? Variation(int star, double magnitude, Random random);

    public static IEnumerable<Figure> ErrorsOfMeans()
    {
        var field = new NoisyField
        {
            PerNight = 4,
            OwnSpread = 0.35,
            Night = 0.5,
            Season = 0.3,
            ZeroPoints = 0,
        };
        (RealCurve[] curves, double[] whiteErrors) = field.Draw();
        var run = new Detrended(curves);
        foreach ((int days, double target) in new[] { (1, 0.10), (365, 0.15) })
        {
            IDataView binned = run.Context.Transforms.BinLightCurves(days).Fit(run.Result).Transform(run.Result);
            int[][] counts = [.. binned.GetColumn<int[]>(LightCurveColumns.BinnedMeasurements)];
            IEnumerable<double> LogRatios(float[] errors, int c) =>
                errors.Select(
                    (error, b) =>
                        Math.Log(
                            error / whiteErrors[c] / TrueError(field, curves[c], counts[c][..b].Sum(), counts[c][b])
                        )
                );
            double rms = binned
                .GetColumn<float[]>(LightCurveColumns.BinnedFluxErr)
                .SelectMany(LogRatios)
                .RootMeanSquare();
            yield return new(
                "own factors, night and season noise",
                $"rms ln(error/true) of {days}-day means",
                rms,
                AtMost(target)
            );
        }
    }

    public static IEnumerable<Figure> SlowDrifts() =>
        Survival("a tenth of the stars drift by 2 to 5 errors", new NoisyField(), Drift);

    public static IEnumerable<Figure> BrightnessRanges() =>
        new[] { (17.0, 18.0), (NoisyField.Brightest, 16.0) }.SelectMany(range =>
            Survival(
                $"every star from {range.Item1} to {range.Item2} mag pulsates",
                new NoisyField(),
                (_, magnitude, random) =>
                    magnitude >= range.Item1 && magnitude < range.Item2 ? Sinusoid(3, 8, random) : null
            )
        );

    public static IEnumerable<Figure> HalfVary() =>
        Survival("half of the stars vary by 1.5 to 4 errors", new NoisyField(), (star, _, random) =>
            star % 2 == 0 ? Sinusoid(1.5, 4, random) : null
        );

    /// <param name="points">The length of each curve.</param>
    /// <param name="options">
    /// For a shorter test, a budget that is as much too small as the default is for 200,000.
    /// </param>
    public static IEnumerable<Figure> FewLongCurves(int points, DetrendOptions? options = null)
    {
        const int PerNight = 400;
        var field = new NoisyField
        {
            Stars = 14,
            Nights = points / PerNight,
            PerNight = PerNight,
            ZeroPoints = 0.03,
        };
        (RealCurve[] curves, double[] whiteErrors) = field.Draw();
        var run = new Detrended(curves, options);
        double left = run.Flux.Zip(whiteErrors, (flux, white) => flux.StandardDeviation() / white).Median();
        yield return new(
            $"14 stars of {points:N0} points",
            "scatter after detrending, over the white noise",
            left,
            AtMost(MaxGrowth)
        );
    }

    /// <summary>The same drifts on a real survey's noise, in units of each curve's median reported error.</summary>
    public static IEnumerable<Figure> SlowDrifts(Detrended quiet)
    {
        double[] errors = Array.ConvertAll(quiet.Curves, curve => (double)curve.FluxErr.Median());
        return Survival($"{quiet.Survey}: a tenth of the stars drift", quiet, errors, Drift);
    }

    private static Func<double, double>? Drift(int star, double magnitude, Random random)
    {
        // The drifts have much the same shape, which is what a trend learned from the fluxes would take away.
        const double Period = 3000;
        double height = double.Lerp(2, 5, random.NextDouble()) * (random.Next(2) == 0 ? 1 : -1);
        return star % 10 == 0 ? time => height * double.CosPi(2 * (time - 60_000) / Period) : null;
    }

    private static Func<double, double> Sinusoid(double lowest, double highest, Random random)
    {
        double amplitude = double.Lerp(lowest, highest, random.NextDouble());
        double period = 0.3 * Math.Pow(100, random.NextDouble());
        double phase = random.NextDouble();
        return time => amplitude * double.SinPi(2 * ((time / period) + phase));
    }

    private static Figure[] Survival(string name, NoisyField field, Variation variation)
    {
        (RealCurve[] curves, double[] whiteErrors) = field.Draw();
        return Survival(name, new Detrended(curves), whiteErrors, variation);
    }

    /// <summary>Detrends a field with and without a signal, and compares the varying stars.</summary>
    private static Figure[] Survival(string name, Detrended quiet, double[] units, Variation variation)
    {
        var random = new Random(2);
        double[]?[] signals = new double[units.Length][];
        RealCurve WithSignal(RealCurve curve, int c)
        {
            if (variation(c, 31.4 - (2.5 * Math.Log10(curve.Brightness())), random) is not { } shape)
                return curve;
            double[] signal = signals[c] = Array.ConvertAll(curve.Mjd, time => units[c] * shape(time));
            return curve with { Flux = [.. curve.Flux.Zip(signal, (flux, added) => (float)(flux + added))] };
        }

        var run = new Detrended([.. quiet.Curves.Select(WithSignal)]);
        int[] varying = [.. Enumerable.Range(0, units.Length).Where(c => signals[c] is not null)];
        double KeptBy(int c) =>
            MathNet.Numerics.Fit.Line(signals[c]!, [.. run.Flux[c].Zip(quiet.Flux[c], (a, b) => (double)a - b)]).B;
        double GrowthOf(int c) => run.FluxErr[c].Median() / quiet.FluxErr[c].Median();
        return
        [
            new(name, "mean share of the amplitude that is kept", varying.Average(KeptBy), AtLeast(MinKept)),
            new(name, "median growth of their errors", varying.Select(GrowthOf).Median(), AtMost(MaxGrowth)),
        ];
    }

    /// <summary>The scatter of the weighted mean of some measurements, in the star's typical white error.</summary>
    private static double TrueError(NoisyField field, RealCurve curve, int start, int count)
    {
        double typical = Math.Exp(curve.FluxErr.Average(error => Math.Log(error)));
        double[] depths = [.. curve.FluxErr.Skip(start).Take(count).Select(error => error / typical)];
        double total = depths.Sum(depth => 1 / (depth * depth));
        double variance = 1 / total;
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
            {
                double lag = Math.Abs(curve.Mjd[start + i] - curve.Mjd[start + j]);
                double shared =
                    (lag < 0.5 ? field.Night * field.Night : 0)
                    + (field.Season * field.Season * Math.Exp(-lag / field.SeasonDays));
                variance += shared / Math.Pow(depths[i] * depths[j] * total, 2);
            }
        }
        return Math.Sqrt(variance);
    }
}
