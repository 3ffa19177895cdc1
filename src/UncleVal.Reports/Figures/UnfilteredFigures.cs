using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal.Figures;

/// <summary>All light curves, and those that the filter removed. A figure is null when there are none.</summary>
internal sealed class UnfilteredFigures(ReportData data)
{
    /// <summary>A share of fewer curves is mostly noise, and would set the scale.</summary>
    private const int MinCurves = 10;

    private CalibrationMetrics Metrics => data.Metrics;

    public Figure? Shares()
    {
        UnfilteredCell[] bins = [.. Metrics.UnfilteredByMagnitude.Where(cell => cell.LightCurves >= MinCurves)];
        if (bins.Length == 0)
            return null;

        var scale = new MagnitudeScale(bins.Select(cell => cell.Key.Bin!.Value));
        (double X, double Y, double Error)[] Points(
            Func<UnfilteredTally, GroupedMean> of,
            double unit,
            double offset
        ) =>
            Array.ConvertAll(bins, cell =>
                (
                    scale.Place(cell.Key.Bin!.Value, offset),
                    unit * of(cell.Tally).Mean,
                    unit * of(cell.Tally).StandardError
                )
            );

        List<(Pen Pen, (double X, double Y, double Error)[] Points)> shares =
        [
            (Pen.Sides[0] with { Name = "look variable, reported errors" }, Points(t => t.LookVariable[0], 100, -0.08)),
            (Pen.Nth(2, "removed by the filter"), Points(t => t.Removed, 100, 0.08)),
        ];
        if (Metrics.HasModel)
            shares.Add(
                (Pen.Sides[1] with { Name = "look variable, corrected" }, Points(t => t.LookVariable[1], 100, 0))
            );

        double limit = 100 * Metrics.MaxVariableFraction;
        double top = Math.Max(limit, shares.Max(series => series.Points.Max(point => point.Y)));
        var y = new Axis("share of all light curves (%)", -0.03 * top, 1.1 * top);
        Panel variables = new Panel("Variable, or seeming so", scale.Axis, y).Level(Pen.Guide(), limit);
        foreach ((Pen pen, var points) in shares)
            variables.Measured(pen, points);

        string caption =
            "No curve of five or more points is left out here. To look variable is to have χ² p < 0.001. One or two "
            + "stars in a hundred truly vary, and above the dashed line the verdict objects.";
        List<Panel> panels = [variables];
        if (Metrics.HasModel)
        {
            var gains = Points(tally => tally.Gain, 1, 0);
            Axis gain = Axis.Around("gain (nats a measurement)", [-0.01, 0.01, .. gains.Select(point => point.Y)]);
            Panel panel = new Panel("Gain over the reported errors", scale.Axis, gain).Level(Pen.Guide(), 0);
            panels.Add(panel.Measured(Pen.Sides[1] with { Name = "" }, gains));
            caption +=
                " The gain is above zero where the model predicts the residuals better than the reported errors.";
        }
        return new Figure("variables-by-magnitude", "All light curves against magnitude", caption + scale.Note, panels)
        {
            PanelHeight = 320,
        };
    }

    public Figure? Rejected()
    {
        RejectedCurve[] curves = Choose();
        if (curves.Length == 0)
            return null;
        string errors = Metrics.HasModel ? "corrected" : "reported";
        return new Figure(
            "rejected-curves",
            "Some light curves that the filter rejected",
            "Drawn by chance from bright to faint, each in its most variable band, with "
                + $"{(Metrics.IsDetrended ? "detrended fluxes and " : "")}{errors} errors. "
                + "Dips or jumps that different "
                + "stars share come from the instrument or the sky, and detrending removes them.",
            Array.ConvertAll(curves, Draw)
        )
        {
            PanelHeight = 240,
        };
    }

    /// <summary>The first of each magnitude bin, then the second of each, and so on, spread over the bins.</summary>
    private RejectedCurve[] Choose()
    {
        var bins = data.Tally.Rejected.Items.OrderBy(bin => bin.Key).ToArray();
        int visited = Math.Min(bins.Length, RejectedSample.Capacity);
        List<(int Bin, RejectedCurve Curve)> chosen = [];
        for (int rank = 0; rank < RejectedSample.Capacity; rank++)
        {
            for (int step = 0; step < visited && chosen.Count < RejectedSample.Capacity; step++)
            {
                (int bin, RejectedSample sample) = bins[step * bins.Length / visited];

                // An object's bands may lie in different bins.
                if (sample.Items.ElementAtOrDefault(rank) is { } curve && chosen.All(c => c.Curve.Id != curve.Id))
                    chosen.Add((bin, curve));
            }
        }
        return [.. chosen.OrderBy(entry => entry.Bin).Select(entry => entry.Curve)];
    }

    private Panel Draw(RejectedCurve curve)
    {
        string id = Lettering.Shorten(Labels.Printable(curve.Id), 22);
        string title = $"{id}, {Labels.Printable(curve.Band)}: χ²/dof {Labels.Significant(curve.ReducedChiSquared)}";
        CalibrationCell? band = Metrics.Find(curve.Band, null);
        Pen pen = (band is null ? Pen.Sides[1] : Pen.OfBand(Metrics, band)) with { Name = "" };
        string timeLabel = curve.HasTimes ? "MJD" : "measurement";
        return LightCurvePanel.Create(title, timeLabel, [new(pen, curve.Points)], data.Image == ImageKind.Difference);
    }
}
