using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Evaluation;
using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Figures;

/// <summary>All light curves, and those that the filter removed. A figure is null when there are none.</summary>
internal sealed class UnfilteredFigures(ReportData data)
{
    /// <summary>A share of fewer curves is mostly noise, and would set the scale.</summary>
    private const int MinCurves = 10;

    /// <summary>The share of a bin's width by which series are moved apart, to show their error bars.</summary>
    private const double Stagger = 0.08;

    private readonly UnfilteredCell[] bins =
    [
        .. data.Metrics.UnfilteredByMagnitude.Where(cell => cell.LightCurves >= MinCurves),
    ];

    private CalibrationMetrics Metrics => data.Metrics;

    public Figure? Shares()
    {
        if (bins.Length == 0)
            return null;

        var scale = new MagnitudeScale(bins.Select(cell => cell.Key.Bin!.Value));
        string caption =
            "No curve of five or more points is left out here. To look variable is to have χ² p < 0.001. One or two "
            + "stars in a hundred truly vary, and above the dashed line the verdict objects.";
        List<Panel> panels = [Variables(scale)];
        if (Metrics.HasModel)
        {
            panels.Add(Gains(scale));
            caption += " The gain is above zero where the model predicts residuals better than the reported errors do.";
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

    private Panel Variables(MagnitudeScale scale)
    {
        double highest = bins.Max(cell =>
            Math.Max(cell.RemovedFraction, Math.Max(cell.LookVariableBefore, cell.LookVariable))
        );
        double top = 100 * Math.Max(highest, Metrics.MaxVariableFraction);
        var panel = new Panel(
            "Variable, or seeming so",
            scale.Axis,
            new Axis("share of curves (%)", -0.03 * top, 1.1 * top)
        );
        panel.Level(Pen.Guide(), 100 * Metrics.MaxVariableFraction);

        Pen reported = Pen.Sides[0] with { Name = "look variable, reported errors" };
        Pen corrected = Pen.Sides[1] with { Name = "look variable, corrected errors" };
        AddSeries(panel, scale, reported, tally => tally.LookVariable[0], unit: 100, -Stagger);
        AddSeries(panel, scale, corrected, tally => tally.LookVariable[1], unit: 100);
        AddSeries(panel, scale, Pen.Nth(2, "removed by the filter"), tally => tally.Removed, unit: 100, Stagger);
        return panel;
    }

    private Panel Gains(MagnitudeScale scale)
    {
        Axis y = Axis.Around("gain (nats a measurement)", [-0.01, 0.01, .. bins.Select(cell => cell.Gain!.Value)]);
        Panel panel = new Panel("Gain over the reported errors", scale.Axis, y).Level(Pen.Guide(), 0);
        AddSeries(panel, scale, Pen.Sides[1] with { Name = "" }, tally => tally.Gain, unit: 1);
        return panel;
    }

    /// <summary>The curves without a magnitude are not joined to the others. An empty mean draws nothing.</summary>
    private void AddSeries(
        Panel panel,
        MagnitudeScale scale,
        Pen pen,
        Func<UnfilteredTally, GroupedMean> meanOf,
        double unit,
        double offset = 0
    )
    {
        (double, double, double) PointOf(UnfilteredCell cell)
        {
            GroupedMean mean = meanOf(cell.Tally);
            return (scale.Place(cell.Key.Bin!.Value, offset), unit * mean.Mean, unit * mean.StandardError);
        }
        foreach (IGrouping<bool, UnfilteredCell> cells in bins.GroupBy(cell => cell.IsTooFaint))
            panel.Measured(pen, [.. cells.Select(PointOf)]);
    }

    /// <summary>The first of each magnitude bin, then the second of each, and so on, spread over the bins.</summary>
    private RejectedCurve[] Choose()
    {
        var samples = data.Tally.Rejected.Items.OrderBy(bin => bin.Key).ToArray();
        int visited = Math.Min(samples.Length, RejectedSample.Capacity);
        List<(int Bin, RejectedCurve Item)> chosen = [];
        for (int rank = 0; rank < RejectedSample.Capacity; rank++)
        {
            for (int step = 0; step < visited && chosen.Count < RejectedSample.Capacity; step++)
            {
                (int bin, RejectedSample sample) = samples[step * samples.Length / visited];

                // An object's bands may lie in different bins.
                if (
                    sample.Items.ElementAtOrDefault(rank) is { } next
                    && chosen.All(c => c.Item.Curve.Id != next.Curve.Id)
                )
                {
                    chosen.Add((bin, next));
                }
            }
        }
        return [.. chosen.OrderBy(entry => entry.Bin).Select(entry => entry.Item)];
    }

    private Panel Draw(RejectedCurve rejected)
    {
        (LightCurve curve, double chiSquared) = rejected;
        string id = Lettering.Shorten(Labels.Printable(curve.Id.ToString()), 22);
        string title = $"{id}, {Labels.Printable(curve.Band)}: χ²/dof {Labels.Significant(chiSquared)}";
        CalibrationCell? band = Metrics.Find(curve.Band, null);
        Pen pen = Pen.Sides[1] with { Name = "" };
        if (band is not null)
            pen = pen with { Color = Pen.OfBand(Metrics, band).Color };
        string timeLabel = CurvePoint.TimeLabel(CurvePoint.HasTimes(curve));
        return LightCurvePanel.Create(
            title,
            timeLabel,
            [new(pen, CurvePoint.AllOf(curve))],
            data.Image == ImageKind.Difference
        );
    }
}
