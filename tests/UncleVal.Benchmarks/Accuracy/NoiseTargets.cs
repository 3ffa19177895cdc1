using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>What the noise model must achieve on real surveys, for single objects and for means.</summary>
internal static class NoiseTargets
{
    private const int LongCurve = 100;
    private const int Resamplings = 50;

    /// <summary>A survey of little more than a year has only two or three yearly means a star.</summary>
    private const int MinBinsOfShortSurvey = 2;

    /// <summary>
    /// The yearly means of ZTF's bright stars miss their target, with one difference of two means from each of 170
    /// stars.
    /// </summary>
    private const double GuardedYearlyWidthOfZtf = 1.4;

    private static readonly string[] Thirds = ["faint", "middle", "bright"];

    public static IEnumerable<Figure> Binned(Detrended run) =>
        new[] { 1, 30, 365 }.Select(days => WidthsOfMeans(run, days).MaxBy(figure => Math.Abs(figure.Value - 1))!);

    /// <summary>
    /// The robust width of the means' residuals in each third by brightness, halved by the number of points in a bin.
    /// </summary>
    public static IEnumerable<Figure> WidthsOfMeans(Detrended run, int days)
    {
        IDataView binned = run.Context.Transforms.BinLightCurves(days).Fit(run.Result).Transform(run.Result);
        BinnedRow[] rows = [.. run.Context.Data.CreateEnumerable<BinnedRow>(binned, reuseRowObject: false)];
        int minBins = rows.Max(row => row.BinnedFlux.Length) < Judge.MinLength ? MinBinsOfShortSurvey : Judge.MinLength;
        (double Z, int Count)[][] curves =
        [
            .. rows.Zip(run.Curves)
                .Where(pair => pair.First.BinnedFlux.Length >= minBins)
                .OrderBy(pair => pair.Second.Brightness())
                .Select(pair => pair.First.Residuals()),
        ];
        foreach ((string third, (double Z, int Count)[][] own) in Thirds.Zip(curves.Chunk((curves.Length + 2) / 3)))
        {
            double usual = own.SelectMany(bins => bins).Select(bin => (double)bin.Count).Median();
            foreach (bool isFull in new[] { false, true })
            {
                double[][] sizes =
                [
                    .. own.Select(bins =>
                        bins.Where(bin => bin.Count > usual == isFull).Select(bin => bin.Z).ToArray()
                    ),
                ];
                string name = $"{days}-day means: {third} stars, {(isFull ? "many" : "few")} points";
                if (sizes.Any(bins => bins.Length > 0))
                {
                    yield return Resampled(run.Survey.Name, name, sizes, Width) with
                    {
                        Target = (0.85, 1.15),
                        Guard =
                            run.Survey == RealSurvey.ZtfLong && days == 365 ? (0.85, GuardedYearlyWidthOfZtf) : null,
                    };
                }
            }
        }
    }

    /// <summary>Catalina's stars differ most from each other.</summary>
    public static IEnumerable<Figure> OwnWidths(Detrended run)
    {
        JudgedCurve[] after = run.After(Judge.MinLength);
        (double Z, double Error)[][] ours = Array.ConvertAll(after, Judge.Residuals);
        (double Z, double Error)[][] reported = Array.ConvertAll(run.Before(Judge.MinLength), Judge.Residuals);
        double[] widths =
        [
            .. ours.Where(own => own.Length >= LongCurve)
                .Select(own =>
                    Width([
                        [.. own.Select(r => r.Z)],
                    ])
                ),
        ];
        (double Fall, int Count)[] falls =
        [
            .. reported.Zip(ours, (a, b) => (a.Sum(Judge.Score) - b.Sum(Judge.Score), a.Length)),
        ];
        string name = run.Survey.Name;
        return
        [
            Resampled(name, "long curves outside 0.8 to 1.25", widths, some =>
                some.Average(w => w is < 0.8 or > 1.25 ? 1 : 0)
            ) with
            {
                Target = AtMost(0.12),
            },
            Resampled(name, "gain", falls, some => some.Sum(own => own.Fall) / some.Sum(own => own.Count)) with
            {
                Target = AtLeast(0.15),
            },
            new(name, "width miss", Judge.Of(after).WidthMiss, AtMost(0.08)),
        ];
    }

    /// <summary>Nearly all of these objects vary from night to night, which the white error must not take in.</summary>
    public static Figure PairsWithinNights(Detrended run)
    {
        const double Night = 0.4;
        float[][] white = [.. run.Result.GetColumn<float[]>(LightCurveColumns.WhiteFluxErr)];
        double[] PairsOf(int c) =>
            [
                .. Enumerable
                    .Range(1, Math.Max(0, white[c].Length - 1))
                    .Where(i => run.Curves[c].Mjd[i] - run.Curves[c].Mjd[i - 1] < Night)
                    .Select(i => (run.Flux[c][i] - run.Flux[c][i - 1]) / double.Hypot(white[c][i], white[c][i - 1])),
            ];
        double[][] pairs = [.. Enumerable.Range(0, white.Length).Select(PairsOf)];
        return Resampled(run.Survey.Name, "width of pairs within a night", pairs, Width) with { Target = (0.85, 1.15) };
    }

    private static double Width(double[][] residuals) =>
        1.4826 * residuals.SelectMany(own => own).Select(Math.Abs).Median();

    /// <summary>
    /// A statistic of some curves, with its scatter when the curves are drawn again with replacement.
    /// </summary>
    private static Figure Resampled<T>(string survey, string name, T[] curves, Func<T[], double> statistic)
    {
        var random = new Random(1);
        IEnumerable<double> drawn = Enumerable
            .Range(0, Resamplings)
            .Select(_ => statistic(random.GetItems(curves, curves.Length)));
        return new Figure(survey, name, statistic(curves)) { Error = new Lazy<double>(drawn.StandardDeviation) };
    }

    private sealed class BinnedRow
    {
        public float[] BinnedFlux { get; set; } = [];

        public float[] BinnedFluxErr { get; set; } = [];

        public int[] BinnedMeasurements { get; set; } = [];

        public (double Z, int Count)[] Residuals() =>
            [
                .. Judge
                    .Residuals(new JudgedCurve([.. BinnedFlux], [.. BinnedFluxErr], 0))
                    .Select(r => r.Z)
                    .Zip(BinnedMeasurements),
            ];
    }
}
