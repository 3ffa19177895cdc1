using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Drawing;

/// <summary>One measurement to draw. The flux and its error are in nJy.</summary>
internal readonly record struct CurvePoint(double Time, double Flux, double Error);

/// <summary>A light curve, or one version of it, and how it is drawn.</summary>
internal sealed record CurveSeries(Pen Pen, IReadOnlyList<CurvePoint> Points);

/// <summary>
/// Light curves with error bars: in magnitudes, brighter upwards, or in nJy when a flux is too near zero for that.
/// </summary>
internal static class LightCurvePanel
{
    /// <summary>
    /// More points than this hide each other and swell the page, so a longer series is thinned evenly.
    /// </summary>
    public const int MaxPoints = 400;

    /// <summary>A flux of fewer errors than this has a lopsided magnitude error.</summary>
    private const double MinSignalToNoise = 2;

    /// <summary>Below this many points the markers are drawn large.</summary>
    private const int SparsePoints = 100;

    /// <param name="title">The panel's heading.</param>
    /// <param name="timeLabel">What the points' times are, such as "MJD" or "phase".</param>
    /// <param name="series">Bands, or versions before and after a correction. The last is drawn on top.</param>
    /// <param name="isDifferenceFlux">Whether the flux is a difference, which has no magnitude.</param>
    public static Panel Create(
        string title,
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux = false
    )
    {
        CurvePoint[][] points = [.. series.Select(one => Thin(one.Points))];
        bool inMagnitudes =
            !isDifferenceFlux && points.All(some => some.All(point => point.Flux > MinSignalToNoise * point.Error));
        (double X, double Y, double Error)[][] drawn =
        [
            .. points.Select(some => Array.ConvertAll(some, point => InUnit(point, inMagnitudes))),
        ];

        (double X, double Y, double Error)[] all = [.. drawn.SelectMany(some => some)];
        var panel = new Panel(
            title,
            Axis.Around(timeLabel, all.Select(point => point.X)),
            ValueAxis(all, inMagnitudes)
        );
        foreach ((CurveSeries one, var values) in series.Zip(drawn))
        {
            panel.ErrorBars(one.Pen, values);
            panel.Markers(one.Pen, values.Select(point => (point.X, point.Y)), values.Length < SparsePoints ? 5 : 3);
        }
        return panel;
    }

    private static CurvePoint[] Thin(IReadOnlyList<CurvePoint> points)
    {
        CurvePoint[] finite = [.. points.Where(point => double.IsFinite(point.Time + point.Flux))];
        int stride = Math.Max(1, (finite.Length + MaxPoints - 1) / MaxPoints);
        return [.. finite.Where((_, i) => i % stride == 0)];
    }

    private static (double X, double Y, double Error) InUnit(CurvePoint point, bool inMagnitudes) =>
        inMagnitudes
            ? (point.Time, Magnitudes.FromFlux(point.Flux), Magnitudes.ErrorFromFlux(point.Flux, point.Error))
            : (point.Time, point.Flux, point.Error);

    /// <summary>Holds every point and a typical error bar. One huge error would otherwise flatten the curve.</summary>
    private static Axis ValueAxis((double X, double Y, double Error)[] points, bool inMagnitudes)
    {
        float[] errors = [.. points.Select(point => (float)point.Error).Where(float.IsFinite).DefaultIfEmpty()];
        double typical = Median.Of(errors);
        IEnumerable<double> ends = points.SelectMany(point => new[] { point.Y - typical, point.Y + typical });
        return Axis.Around(inMagnitudes ? "magnitude (AB)" : "flux (nJy)", ends) with { IsReversed = inMagnitudes };
    }
}
