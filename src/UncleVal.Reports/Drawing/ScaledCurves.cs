using UncleVal.Photometry;

namespace UncleVal.Drawing;

/// <summary>A series in the unit in which it is drawn.</summary>
internal sealed record ScaledSeries(Pen Pen, (double X, double Y, double Error)[] Points, (double X, double Y)[] Model);

/// <summary>
/// Light curves that are ready to draw, on shared axes: in magnitudes, brighter upwards, or in nJy when the fluxes are
/// too near zero for that.
/// </summary>
internal sealed record ScaledCurves(Axis X, Axis Y, ScaledSeries[] Series)
{
    /// <summary>One point in so many, at either end of the values, may be a dropout.</summary>
    private const int PointsPerDropout = 10;

    /// <summary>A point is a dropout if the gap before it is wider than so many times the rest of the curve.</summary>
    private const double DropoutGap = 1.2;

    /// <summary>Thinning spares so many of the points farthest from the median, or it would hide a flare.</summary>
    private const double KeptExtremes = 0.05;

    /// <summary>A flux of fewer errors than this has a lopsided magnitude error.</summary>
    private const double MinSignalToNoise = 2;

    /// <summary>Stands for the magnitude of a flux that is not positive. It lies beyond any axis.</summary>
    private const double NoMagnitude = 99;

    /// <param name="timeLabel">What the points' times are, such as "MJD" or "phase".</param>
    /// <param name="series">Bands, or versions before and after a correction.</param>
    /// <param name="isDifferenceFlux">Whether the flux is a difference, which has no magnitude.</param>
    /// <param name="maxPoints">A longer series is thinned evenly.</param>
    /// <param name="aligns">Whether to take its median from each series, so that the bands overlie.</param>
    /// <param name="holdsDropouts">Whether the axis must reach every point.</param>
    public static ScaledCurves Of(
        string timeLabel,
        IReadOnlyList<CurveSeries> series,
        bool isDifferenceFlux,
        int maxPoints,
        bool aligns = false,
        bool holdsDropouts = false
    )
    {
        CurveSeries[] thinned = [.. series.Select(one => one with { Points = Thin(one.Points, maxPoints) })];
        int DropoutsAmong(int points) => holdsDropouts ? 0 : points / PointsPerDropout;
        bool inMagnitudes =
            !isDifferenceFlux
            && series.All(one =>
                one.Points.Count(point => point.Flux <= MinSignalToNoise * point.Error)
                <= DropoutsAmong(one.Points.Count)
            );
        ScaledSeries[] scaled = Array.ConvertAll(thinned, one => InUnit(one, inMagnitudes, aligns));

        string label = (inMagnitudes, aligns) switch
        {
            (true, true) => "Δ magnitude",
            (true, false) => "magnitude (AB)",
            (false, true) => "Δ flux (nJy)",
            (false, false) => "flux (nJy)",
        };
        (double X, double Y, double Error)[] points = [.. scaled.SelectMany(one => one.Points)];
        double[] values = [.. points.Select(point => point.Y).Where(value => !inMagnitudes || value != NoMagnitude)];

        // The axis holds a typical error bar. One huge error would otherwise flatten the curve.
        double error = Cloud.MedianOf(points.Select(point => point.Error).Where(double.IsFinite).DefaultIfEmpty());
        IEnumerable<double> model = scaled
            .Where((_, index) => !series[index].ModelFollowsDropouts)
            .SelectMany(one => one.Model)
            .Select(point => point.Y);
        IEnumerable<double> ends = Bulk(values, DropoutsAmong(values.Length), error).Concat(model);
        Axis y = Axis.Around(label, ends) with { IsReversed = inMagnitudes };
        return new ScaledCurves(Axis.Around(timeLabel, points.Select(point => point.X)), y, scaled);
    }

    /// <summary>
    /// The two ends of the values. They grow outwards from the middle until a wide gap, so that an eclipse or an event,
    /// whose points lead up to its extreme, stays whole.
    /// </summary>
    private static double[] Bulk(double[] values, int maxDropouts, double error)
    {
        if (values.Length == 0)
            return [];
        Array.Sort(values);
        int low = maxDropouts;
        int high = values.Length - 1 - maxDropouts;
        bool IsNear(double gap) => gap <= DropoutGap * (values[high] - values[low] + (2 * error));
        while (true)
        {
            if (low > 0 && IsNear(values[low] - values[low - 1]))
                low--;
            else if (high < values.Length - 1 && IsNear(values[high + 1] - values[high]))
                high++;
            else
                return [values[low] - error, values[high] + error];
        }
    }

    private static ScaledSeries InUnit(CurveSeries one, bool inMagnitudes, bool aligns)
    {
        double ValueOf(double flux) => inMagnitudes ? Magnitudes.FromFlux(flux) : flux;
        double level = aligns ? ValueOf(Cloud.MedianOf(one.Points.Select(point => point.Flux).DefaultIfEmpty())) : 0;
        (double, double, double) Scale(CurvePoint point)
        {
            if (inMagnitudes && point.Flux <= 0)
                return (point.Time, NoMagnitude, 0);
            double error = inMagnitudes ? Magnitudes.ErrorFromFlux(point.Flux, point.Error) : point.Error;
            return (point.Time, ValueOf(point.Flux) - level, error);
        }
        IEnumerable<(double X, double Y)> model = one.Model.Select(point => (point.Time, ValueOf(point.Flux) - level));
        return new ScaledSeries(
            one.Pen,
            [.. one.Points.Select(Scale)],
            [.. model.Where(point => double.IsFinite(point.Y))]
        );
    }

    private static CurvePoint[] Thin(IReadOnlyList<CurvePoint> points, int maxPoints)
    {
        CurvePoint[] finite = [.. points.Where(point => double.IsFinite(point.Time + point.Flux))];
        if (finite.Length <= maxPoints)
            return finite;
        int kept = (int)Math.Ceiling(KeptExtremes * maxPoints);
        double median = Cloud.MedianOf(finite.Select(point => point.Flux));
        IEnumerable<CurvePoint> extremes = finite.OrderByDescending(point =>
            Math.Abs(point.Flux - median) / point.Error
        );
        return [.. Cloud.Thin(finite, maxPoints - kept).Union(extremes.Take(kept))];
    }
}
