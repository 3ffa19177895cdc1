using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal.Figures;

/// <summary>The width against observing conditions. A figure is null when the catalog lacks its column.</summary>
internal sealed class ConditionFigures(CalibrationMetrics metrics, ReportTally tally)
{
    private const int MaxPoints = 8;
    private const int MinPerPoint = 300;
    private const int MinDrawn = 10;
    private const int MaxVisitsDrawn = 2000;

    private IEnumerable<int> Sides => Enumerable.Range(0, metrics.Overall.Sides.Count);

    public Figure? Seeing() => Condition("seeing", "seeing (FWHM, arcsec)", band => band.Seeing);

    public Figure? Sky() => Condition("sky", "sky background", band => band.Sky);

    public Figure? Detectors()
    {
        var detectors = tally
            .Detectors.Items.Where(detector => detector.Value.Count >= MinDrawn)
            .OrderBy(detector => detector.Key)
            .ToArray();
        if (detectors.Length == 0)
            return null;
        var x = new Axis("detector", detectors[0].Key - 0.6, detectors[^1].Key + 0.6);
        Panel panel = WidthPanels.Create(
            metrics,
            "",
            x with
            {
                Names = [.. x.Ticks(18).Where(tick => double.IsInteger(tick.Value))],
            },
            WidthPanels.WidthAxis(detectors.SelectMany(detector => Sides.Select(detector.Value.Width)))
        );
        foreach (int side in Sides)
        {
            double offset = 0.15 * (side - Sides.Average());
            panel.Measured(
                Pen.Sides[side],
                [.. detectors.Select(d => (d.Key + offset, d.Value.Width(side), d.Value.Error(side)))],
                joined: false
            );
        }
        string caption = $"All bands together. {WidthPanels.ToleranceNote(metrics)}";
        return new Figure("width-by-detector", "Width by detector", caption, [panel]) { PanelHeight = 280 };
    }

    public Figure? Visits(RankedVisit[] worstFirst)
    {
        if (worstFirst.Length == 0)
            return null;
        int stride = ((worstFirst.Length - 1) / MaxVisitsDrawn) + 1;
        RankedVisit[] shown = [.. worstFirst.Where((_, rank) => rank < 100 || rank % stride == 0)];
        Axis x = Axis.Around(
            "measurements of constant stars in the visit",
            shown.Select(visit => (double)visit.Tally.Count),
            isLog: true
        );
        Axis y = WidthPanels.WidthAxis(shown.SelectMany(visit => Sides.Select(visit.Tally.Width)));
        double[] counts = [.. Enumerable.Range(0, 41).Select(i => x.Min * Math.Pow(x.Max / x.Min, i / 40.0))];
        Panel Side(int side)
        {
            Panel panel = WidthPanels.Create(metrics, WidthPanels.SideTitle(side), x, y);
            var points = shown.ToLookup(
                visit => visit.Band,
                visit => ((double)visit.Tally.Count, visit.Tally.Width(side))
            );
            foreach (CalibrationCell band in metrics.ByBand)
                panel.Markers(Pen.OfBand(metrics, band), points[band], 5, 0.7);
            foreach (int sigmas in new[] { -3, 3 })
                panel.Line(Pen.Plain("chance, ±3σ"), counts.Select(n => (n, ByChance(sigmas, n))), 1);
            return panel;
        }
        return new Figure(
            "width-by-visit",
            "Width by visit",
            "Each point is a visit. With right errors nearly all lie between the solid lines."
                + (stride > 1 ? $" The worst 100 are drawn, and one in {stride} of the rest." : ""),
            [.. Sides.Select(Side)]
        );
    }

    private static double ByChance(int sigmas, double count) =>
        Math.Exp(sigmas * WidthTally.RelativeError / Math.Sqrt(count));

    /// <summary>Joins neighbouring values of a condition into points of about equally many measurements.</summary>
    private static List<(double At, WidthTally Tally)> Points(Tallies<int, WidthTally> fine)
    {
        long total = fine.Items.Values.Sum(part => part.Count);
        long count = Math.Clamp(total / MinPerPoint, 2, MaxPoints);
        long before = 0;
        var points = new List<(double, WidthTally)>();
        long PointOf(WidthTally next)
        {
            before += next.Count;
            return (before - (next.Count / 2) - 1) * count / total;
        }
        foreach (
            var group in fine
                .Items.OrderBy(part => BandTally.ConditionOf(part.Key))
                .GroupBy(part => PointOf(part.Value))
        )
        {
            var joined = new WidthTally();
            foreach ((_, WidthTally part) in group)
                joined.Merge(part);
            if (joined.Count >= MinDrawn)
            {
                points.Add(
                    (
                        group.Sum(part => (double)BandTally.ConditionOf(part.Key) * part.Value.Count) / joined.Count,
                        joined
                    )
                );
            }
        }
        return points;
    }

    private Figure? Condition(string name, string label, Func<BandTally, Tallies<int, WidthTally>> of)
    {
        var series = metrics
            .ByBand.Select(band => (Pen: Pen.OfBand(metrics, band), Points: Points(of(tally.Bands[band.Band!]))))
            .ToArray();
        (double At, WidthTally Tally)[] all = [.. series.SelectMany(band => band.Points)];
        if (all.Length == 0)
            return null;
        double smallest = all.Min(point => point.At);
        double covered = (double)all.Sum(point => point.Tally.Count) / metrics.Overall.Measurements;
        Axis x = Axis.Around(
            label,
            all.Select(point => point.At),
            isLog: smallest > 0 && all.Max(point => point.At) > 8 * smallest
        );
        Axis y = WidthPanels.WidthAxis(all.SelectMany(point => Sides.Select(point.Tally.Width)));
        return new Figure(
            "width-by-" + name,
            "Width against " + name,
            $"A slope means that the errors miss something that comes with the {name}. "
                + $"{WidthPanels.ToleranceNote(metrics)}"
                + (covered < 0.99 ? $" The {name} is known for {Labels.Percent(covered)} of the measurements." : ""),
            [
                .. Sides.Select(side =>
                    series.Aggregate(WidthPanels.Create(metrics, WidthPanels.SideTitle(side), x, y), (panel, band) =>
                        panel.Measured(
                            band.Pen,
                            [.. band.Points.Select(p => (p.At, p.Tally.Width(side), p.Tally.Error(side)))]
                        )
                    )
                ),
            ]
        )
        {
            PanelHeight = 320,
        };
    }
}
