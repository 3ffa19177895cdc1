using MathNet.Numerics.Statistics;
using static UncleVal.Benchmarks.Accuracy.Figure;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>What detrending must achieve on the real surveys.</summary>
internal static class DetrendingTargets
{
    /// <summary>The numbers of SysRem's trends that are tried. It is given the one with the best gain.</summary>
    private static readonly int[] TrendCounts = [1, 2, 3, 4, 6, 8];

    /// <summary>The long curves of ZTF DR19, beside the published methods.</summary>
    public static IEnumerable<Figure> Ztf()
    {
        var run = new Detrended(RealSurvey.ZtfDr19);
        JudgedCurve[] before = run.Before(Detrended.LongCurve);
        Verdict reported = Judge.Of(before);
        var peers = new EnsemblePeers(run.Survey, run.Curves);
        JudgedCurve[] ensemble = peers.Detrend(trends: 0, Detrended.LongCurve);
        (int trends, JudgedCurve[] sysRem) = TrendCounts
            .Select(count => (count, Curves: peers.Detrend(count, Detrended.LongCurve, leavesOut: true)))
            .MinBy(tried => Judge.Of(tried.Curves).Score);
        JudgedCurve[] ours = run.After(Detrended.LongCurve);

        IEnumerable<Figure> FiguresOf(string name, JudgedCurve[] curves, bool hasTargets = false)
        {
            Verdict verdict = Judge.Of(curves);
            yield return new(name, "gain", verdict.GainOver(reported), hasTargets ? AtLeast(0.3) : null);
            yield return new(name, "width miss", verdict.WidthMiss, hasTargets ? AtMost(0.05) : null);
            yield return new(name, "look variable", verdict.LookVariable, hasTargets ? AtMost(0.08) : null);
            yield return new(
                name,
                "brightest fifth, mmag",
                1000 * Detrended.BrightScatter(curves),
                hasTargets ? AtMost(15) : null
            );
        }

        return
        [
            .. FiguresOf("ZTF DR19, as reported", before),
            .. FiguresOf("ensemble photometry", ensemble),
            .. FiguresOf($"SysRem, {trends} trends", sysRem),
            .. FiguresOf("the same, judged on the points that it fits", peers.Detrend(trends, Detrended.LongCurve)),
            .. FiguresOf("UncleVal", ours, hasTargets: true),
            new(
                "UncleVal",
                "gain over ensemble photometry",
                Judge.Of(ours).GainOver(Judge.Of(ensemble)),
                AtLeast(0.001)
            ),
            new("UncleVal", "gain over SysRem", Judge.Of(ours).GainOver(Judge.Of(sysRem)), AtLeast(0.001)),
        ];
    }

    /// <summary>Where visits have few stars, detrending must do no worse than calibration alone.</summary>
    public static IEnumerable<Figure> AgainstCalibration(RealSurvey survey)
    {
        var run = new Detrended(survey);
        JudgedCurve[] before = run.Before(Judge.MinLength);
        JudgedCurve[] after = run.After(Judge.MinLength);
        Verdict ours = Judge.Of(after);
        yield return new(survey.Name, "gain", ours.GainOver(Judge.Of(before)));
        yield return new(
            survey.Name,
            "gain over calibration alone",
            ours.GainOver(Judge.Of(run.CalibratedOnly(Judge.MinLength))),
            AtLeast(0)
        );
        if (!RealSurvey.Dp1.Contains(survey))
            yield break;

        // The scatter of the bright stars is given in their reported errors, so it shows the fluxes' change alone.
        const double BrightFlux = 4000;
        double Excess(IEnumerable<JudgedCurve> curves) =>
            curves
                .Zip(before, (curve, reported) => curve with { Errors = reported.Errors })
                .Where(curve => curve.Brightness > BrightFlux)
                .Select(curve => Math.Sqrt(Judge.ChiSquared(curve) / (curve.Values.Length - 1)))
                .Median();
        yield return new(survey.Name, "above 4,000 nJy: scatter over reported error, before", Excess(before));
        yield return new(survey.Name, "the same, after", Excess(after));
    }

    public static IEnumerable<Figure> SignalsSurvive()
    {
        var quiet = new Detrended(RealSurvey.ZtfDr19);
        return Enum.GetValues<Signal>().SelectMany(signal => SignalSurvives(quiet, signal));
    }

    /// <summary>
    /// Injects a signal of 5 to 20 errors into ZTF's curves, and detrends them. The share of its amplitude that is kept
    /// is the slope of the change in the detrended curve against the signal.
    /// </summary>
    private static IEnumerable<Figure> SignalSurvives(Detrended quiet, Signal signal)
    {
        double[]?[] injected = [];
        var run = new Detrended(quiet.Survey, curves =>
        {
            injected = Signals.Inject(quiet.Survey, curves, signal, (5, 20), seed: 1);
            return curves;
        });

        static double[] Difference(float[] with, float[] without) => [.. with.Zip(without, (a, b) => (double)a - b)];
        double KeptBy(int c) =>
            MathNet
                .Numerics.Fit.Line(
                    Difference(run.Curves[c].Flux, quiet.Curves[c].Flux),
                    Difference(run.Flux[c], quiet.Flux[c])
                )
                .B;
        double[] kept = [.. Enumerable.Range(0, injected.Length).Where(c => injected[c] is not null).Select(KeptBy)];

        // What leaks into a neighbour is the change in its own curve, in its errors.
        double leak = Enumerable
            .Range(0, injected.Length)
            .Where(c => injected[c] is null && run.Flux[c].Length >= Detrended.LongCurve)
            .SelectMany(c => run.Flux[c].Select((flux, i) => (double)(flux - quiet.Flux[c][i]) / quiet.FluxErr[c][i]))
            .RootMeanSquare();
        string name = $"{kept.Length} injected: {signal.ToString().ToLowerInvariant()}";
        yield return new(
            name,
            "share that keep 95% of their amplitude",
            kept.Average(share => share >= 0.95 ? 1 : 0),
            AtLeast(0.95)
        );
        yield return new(name, "rms change of the other stars, in their errors", leak, AtMost(0.2));
    }
}
