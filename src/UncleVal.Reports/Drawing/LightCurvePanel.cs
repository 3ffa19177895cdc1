using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Drawing;

/// <summary>One measurement to draw. The flux and its error are in nJy.</summary>
internal readonly record struct CurvePoint(double Time, double Flux, double Error)
{
    public static bool HasTimes(LightCurve curve) => curve.Mjd is [double first, ..] && double.IsFinite(first);

    public static string TimeLabel(bool hasTimes) => hasTimes ? "MJD" : "measurement";

    /// <summary>A curve's measurements, which are numbered if it has no times.</summary>
    public static CurvePoint[] AllOf(LightCurve curve)
    {
        bool hasTimes = HasTimes(curve);
        var points = new CurvePoint[curve.Count];
        for (int i = 0; i < points.Length; i++)
            points[i] = new CurvePoint(hasTimes ? curve.Mjd[i] : i + 1, curve.Flux[i], curve.FluxErr[i]);
        return points;
    }
}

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

    /// <summary>Thinning spares so many of the points farthest from the median, or it would hide a flare.</summary>
    private const int KeptExtremes = 20;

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
        (Drawn[] drawn, bool inMagnitudes) = Prepare(series, isDifferenceFlux);
        return Draw(title, TimeAxis(timeLabel, drawn), ValueAxis(drawn, inMagnitudes), drawn);
    }

    /// <summary>
    /// The same with each series less its median, so that bands of unlike brightness show their shapes.
    /// </summary>
    public static Panel Aligned(
        string title,
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux
    )
    {
        (Drawn[] drawn, bool inMagnitudes) = Prepare(series, isDifferenceFlux);
        drawn = Array.ConvertAll(drawn, LessMedian);
        Axis y = ValueAxis(drawn, inMagnitudes) with { Label = inMagnitudes ? "Δ magnitude" : "Δ flux (nJy)" };
        return Draw(title, TimeAxis(timeLabel, drawn), y, drawn);
    }

    /// <summary>A panel and a title for each series, all on the same axes.</summary>
    public static Panel[] SideBySide(
        IReadOnlyList<string> titles,
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux
    )
    {
        (Drawn[] drawn, bool inMagnitudes) = Prepare(series, isDifferenceFlux);
        Axis x = TimeAxis(timeLabel, drawn);
        Axis y = ValueAxis(drawn, inMagnitudes);
        return [.. titles.Zip(drawn, (title, one) => Draw(title, x, y, [one]))];
    }

    private static (Drawn[] Series, bool InMagnitudes) Prepare(IReadOnlyList<CurveSeries> series, bool isDifferenceFlux)
    {
        CurveSeries[] thinned = [.. series.Select(one => one with { Points = Thin(one.Points) })];
        bool inMagnitudes =
            !isDifferenceFlux
            && thinned.SelectMany(one => one.Points).All(point => point.Flux > MinSignalToNoise * point.Error);
        Drawn Convert(CurveSeries one) => new(one.Pen, [.. one.Points.Select(point => InUnit(point, inMagnitudes))]);
        return (Array.ConvertAll(thinned, Convert), inMagnitudes);
    }

    private static Drawn LessMedian(Drawn one)
    {
        double median = Cloud.MedianOf(one.Points.Select(point => point.Y).DefaultIfEmpty());
        return one with { Points = Array.ConvertAll(one.Points, point => point with { Y = point.Y - median }) };
    }

    private static Panel Draw(string title, Axis x, Axis y, Drawn[] series)
    {
        var panel = new Panel(title, x, y);
        foreach ((Pen pen, var points) in series)
        {
            panel.ErrorBars(pen, points);
            panel.Markers(pen, points.Select(point => (point.X, point.Y)), points.Length < SparsePoints ? 5 : 3);
        }
        return panel;
    }

    private static CurvePoint[] Thin(IReadOnlyList<CurvePoint> points)
    {
        CurvePoint[] finite = [.. points.Where(point => double.IsFinite(point.Time + point.Flux))];
        if (finite.Length <= MaxPoints)
            return finite;
        double median = Cloud.MedianOf(finite.Select(point => point.Flux));
        CurvePoint[] extremes =
        [
            .. finite.OrderByDescending(point => Math.Abs(point.Flux - median) / point.Error).Take(KeptExtremes),
        ];
        return [.. Cloud.Thin(finite, MaxPoints - KeptExtremes).Union(extremes)];
    }

    private static Axis TimeAxis(string label, Drawn[] series) =>
        Axis.Around(label, series.SelectMany(one => one.Points).Select(point => point.X));

    private static (double X, double Y, double Error) InUnit(CurvePoint point, bool inMagnitudes) =>
        inMagnitudes
            ? (point.Time, Magnitudes.FromFlux(point.Flux), Magnitudes.ErrorFromFlux(point.Flux, point.Error))
            : (point.Time, point.Flux, point.Error);

    /// <summary>Holds every point and a typical error bar. One huge error would otherwise flatten the curve.</summary>
    private static Axis ValueAxis(Drawn[] series, bool inMagnitudes)
    {
        (double X, double Y, double Error)[] points = [.. series.SelectMany(one => one.Points)];
        float[] errors = [.. points.Select(point => (float)point.Error).Where(float.IsFinite).DefaultIfEmpty()];
        double typical = Median.Of(errors);
        IEnumerable<double> ends = points.SelectMany(point => new[] { point.Y - typical, point.Y + typical });
        return Axis.Around(inMagnitudes ? "magnitude (AB)" : "flux (nJy)", ends) with { IsReversed = inMagnitudes };
    }

    /// <summary>A series in the unit in which it is drawn.</summary>
    private sealed record Drawn(Pen Pen, (double X, double Y, double Error)[] Points);
}
