using ScottPlot;
using UncleVal.Photometry;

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
internal sealed record CurveSeries(Pen Pen, IReadOnlyList<CurvePoint> Points)
{
    /// <summary>A fitted model, in order of time, which is drawn as a line.</summary>
    public IReadOnlyList<(double Time, double Flux)> Model { get; init; } = [];

    /// <summary>Whether the model may chase a dropout, so that the axis need not reach all of it.</summary>
    public bool ModelFollowsDropouts { get; init; }
}

/// <summary>Light curves with error bars. The parameters are those of <see cref="ScaledCurves.Of"/>.</summary>
internal static class LightCurvePanel
{
    /// <summary>More points than this hide each other and swell the page.</summary>
    public const int MaxPoints = 400;

    /// <summary>Below this many points the markers are drawn large.</summary>
    private const int SparsePoints = 100;

    /// <summary>How far inside the panel a point beyond the axis is shown, as a share of the axis.</summary>
    private const double EdgeInset = 0.025;

    public static Panel Create(
        string title,
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux = false
    ) => Draw(title, ScaledCurves.Of(timeLabel, series, isDifferenceFlux, MaxPoints));

    /// <summary>A panel and a title for each series, all on the same axes, which hold every point.</summary>
    public static Panel[] SideBySide(
        IReadOnlyList<string> titles,
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux
    )
    {
        var all = ScaledCurves.Of(timeLabel, series, isDifferenceFlux, MaxPoints, holdsDropouts: true);
        return [.. titles.Zip(all.Series, (title, one) => Draw(title, all with { Series = [one] }))];
    }

    /// <summary>The last series is on top. A point beyond the axis is an open triangle at its edge.</summary>
    public static Panel Draw(string title, ScaledCurves curves)
    {
        Axis y = curves.Y;
        var panel = new Panel(title, curves.X, y);
        double inset = EdgeInset * (y.Max - y.Min);
        foreach ((Pen pen, var points, var model) in curves.Series)
        {
            var inside = Array.FindAll(points, point => point.Y >= y.Min && point.Y <= y.Max);
            panel.ErrorBars(pen, inside);
            panel.Markers(pen, inside.Select(point => (point.X, point.Y)), points.Length < SparsePoints ? 5 : 3);
            panel.Line(Pen.Plain(), model);
            foreach (var edge in points.Except(inside).GroupBy(point => y.Place(point.Y) > 1))
            {
                panel.Markers(
                    new Pen("", pen.Color, edge.Key ? MarkerShape.OpenTriangleUp : MarkerShape.OpenTriangleDown),
                    edge.Select(point => (point.X, Math.Clamp(point.Y, y.Min + inset, y.Max - inset)))
                );
            }
        }
        return panel;
    }
}
