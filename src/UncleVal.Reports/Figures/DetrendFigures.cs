using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Photometry;

namespace UncleVal.Figures;

/// <summary>Light curves before and after detrending. A figure is null when there is nothing to draw.</summary>
internal static class DetrendFigures
{
    private const int MaxBands = 8;
    private const int MaxPointsInBand = 800;

    /// <summary>The example of a typical bright star comes from the brightest of so many equal parts.</summary>
    private const int BrightnessParts = 5;

    private static readonly Pen Before = Pen.Sides[0] with { Name = "before" };
    private static readonly Pen After = Pen.Sides[1] with { Name = "after" };

    public static Figure? Scatter(IReadOnlyList<DetrendedCurve> curves)
    {
        Panel[] panels =
        [
            .. curves
                .Where(curve => curve.Flux > curve.Before.Error)
                .GroupBy(curve => curve.Band)
                .OrderByDescending(band => band.Count())
                .Take(MaxBands)
                .OrderBy(band => band.Key, Comparer<string>.Create(Passbands.Compare))
                .Select(band => ScatterPanel(band.Key, [.. band.OrderBy(curve => curve.Flux)])),
        ];
        const string Caption =
            "Each point is a light curve's standard deviation, and the solid lines are the medians. What the stars "
            + "share shows as a floor at the bright end, which detrending lowers. Variable stars stay above the rest. "
            + "A large catalog is sampled, and curves whose flux is below their error are left out.";
        return panels.Length == 0 ? null : new("scatter-by-magnitude", "Scatter against magnitude", Caption, panels);
    }

    public static Figure? Examples(IReadOnlyList<DetrendedCurve> curves, bool isDifferenceFlux)
    {
        if (curves.Count == 0)
            return null;

        // Short curves would win every choice by chance, so the shorter half is passed over.
        double usualLength = Cloud.MedianOf(curves.Select(curve => (double)curve.After.Points.Length));
        DetrendedCurve[] byFlux =
        [
            .. curves.Where(curve => curve.After.Points.Length >= usualLength).OrderByDescending(curve => curve.Flux),
        ];
        int part = Math.Max(1, byFlux.Length / BrightnessParts);
        (string Why, DetrendedCurve Curve)[] examples =
        [
            ("Most improved", byFlux.MinBy(ScatterRatio)!),
            ("Typical bright star", Typical(byFlux[..part])),
            ("Typical faint star", Typical(byFlux[^part..])),
            ("Most variable afterwards", byFlux.MaxBy(curve => curve.After.Scatter / curve.After.Error)!),
        ];
        Panel[] panels =
        [
            .. examples
                .DistinctBy(example => example.Curve)
                .SelectMany(example => ExamplePanels(example.Why, example.Curve, isDifferenceFlux)),
        ];
        const string Caption =
            "On the left are the reported fluxes and errors, and on the right the detrended ones, on the same scale. "
            + "A typical star is the one with the median change in scatter among the brightest or the faintest fifth.";
        return new Figure("example-curves", "Light curves before and after", Caption, panels) { PanelHeight = 250 };
    }

    private static double ScatterRatio(DetrendedCurve curve) =>
        curve.Before.Scatter > 0 ? curve.After.Scatter / curve.Before.Scatter : 1;

    private static DetrendedCurve Typical(DetrendedCurve[] curves) =>
        curves.OrderBy(ScatterRatio).ElementAt(curves.Length / 2);

    private static Panel[] ExamplePanels(string why, DetrendedCurve curve, bool isDifferenceFlux)
    {
        string Spread(CurveVersion version) =>
            isDifferenceFlux || curve.Flux <= curve.Before.Scatter
                ? $"{version.Scatter:N0} nJy"
                : $"{curve.InMillimagnitudes(version.Scatter):F1} mmag";
        string name = $"{Lettering.Shorten(curve.Id, 22)} {Lettering.Shorten(curve.Band, 8)}";
        return LightCurvePanel.SideBySide(
            [$"{name}: {Spread(curve.Before)}", $"{why}: {Spread(curve.After)}"],
            CurvePoint.TimeLabel(curve.HasTimes),
            [new CurveSeries(Before, curve.Before.Points), new CurveSeries(After, curve.After.Points)],
            isDifferenceFlux
        );
    }

    private static Panel ScatterPanel(string band, DetrendedCurve[] curves)
    {
        (double X, double Y)[] Points(Func<DetrendedCurve, double> spread) =>
            Array.ConvertAll(curves, curve => (curve.Magnitude, curve.InMillimagnitudes(spread(curve))));
        (double X, double Y)[] before = Points(curve => curve.Before.Scatter);
        (double X, double Y)[] after = Points(curve => curve.After.Scatter);
        (double X, double Y)[] shownBefore = Cloud.Thin(before, MaxPointsInBand);
        (double X, double Y)[] shownAfter = Cloud.Thin(after, MaxPointsInBand);

        Axis x = Axis.Around("magnitude (AB)", before.Select(point => point.X));
        (double X, double Y)[] errors = Cloud.Medians(x, Points(curve => curve.Before.Error));
        IEnumerable<double> heights = shownBefore.Concat(shownAfter).Concat(errors).Select(point => point.Y);
        return new Panel(band, x, Axis.Around("standard deviation (mmag)", heights, isLog: true))
            .Markers(Before, shownBefore, size: 4, opacity: 0.6)
            .Markers(After, shownAfter, size: 3, opacity: 0.5)
            .Line(Pen.Plain("median before"), Cloud.Medians(x, before), 2.2f)
            .Line(Pen.Highlight("median after"), Cloud.Medians(x, after), 2.2f)
            .Line(Pen.Guide("median reported error"), errors);
    }
}
