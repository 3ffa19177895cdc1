using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Statistics;

namespace UncleVal.Figures;

/// <summary>The residuals and the correction against magnitude.</summary>
internal sealed class MagnitudeFigures(CalibrationMetrics metrics, ReportTally tally)
{
    /// <summary>A width from fewer residuals is uncertain by over a quarter, and would only hide the others.</summary>
    private const int MinResiduals = 20;

    private const int MaxPoints = 2000;
    private const double MaxJoinedGap = 2;

    private readonly MagnitudeScale scale = new(metrics.ByMagnitude.Select(cell => cell.Bin!.Value));
    private readonly CalibrationCell[] drawn = metrics.ByBandAndMagnitude.Any(IsFull)
        ? [.. metrics.ByBandAndMagnitude.Where(IsFull)]
        : [.. metrics.ByBandAndMagnitude];

    public Figure Width()
    {
        Axis y = WidthPanels.WidthAxis(drawn.SelectMany(cell => cell.Sides).Select(side => side.RobustWidth));
        return new Figure(
            "width-by-magnitude",
            "Width against magnitude",
            "The true scatter of constant stars over their stated error, with standard errors. "
                + $"{WidthPanels.ToleranceNote(metrics)}"
                + (
                    drawn.Length < metrics.ByBandAndMagnitude.Count
                        ? $" Cells of fewer than {MinResiduals} residuals are not drawn."
                        : ""
                )
                + scale.Note,
            [.. metrics.Overall.Sides.Select((_, side) => Widths(side, y))]
        );
    }

    public Figure CorrectedWidth() =>
        new(
            "corrected-width-by-magnitude",
            "What remains after correction",
            "The right-hand panel above, magnified. Points far from 1 are off its scale.",
            [Widths(1, WidthPanels.WidthAxis([1 / (1 + (5 * metrics.Tolerance)), 1 + (5 * metrics.Tolerance)]))]
        )
        {
            PanelHeight = 300,
        };

    public Figure Residuals()
    {
        CalibrationCell[] bins = [.. metrics.ByMagnitude.Where(cell => !cell.IsTooFaint && IsFull(cell))];
        int pointsPerBin = MaxPoints / metrics.ByMagnitude.Count;
        Panel Side(int side)
        {
            double reach = Math.Clamp(
                1.15 * bins.Append(metrics.Overall).Max(cell => cell.Sides[side].Distribution.SizeQuantile(0.9545)),
                5,
                50
            );
            var panel = new Panel(
                WidthPanels.SideTitle(side),
                scale.Axis,
                new Axis("whitened residual z", -reach, reach)
            );
            var jitter = new Random(1);
            double Place(CalibrationCell cell, SampledMeasurement item) =>
                cell.IsTooFaint ? scale.Place(cell.Bin!.Value, jitter.NextDouble() - 0.5) : item.Magnitude;
            ILookup<string, (double, double)> points = metrics
                .ByMagnitude.SelectMany(
                    cell => tally.Samples[cell.Bin!.Value.Index].Items.Take(pointsPerBin),
                    (cell, item) => (cell, item)
                )
                .ToLookup(p => p.item.Band, p => (Place(p.cell, p.item), (double)p.item.Z[side]));
            foreach (CalibrationCell band in metrics.ByBand)
                panel.Markers(Pen.OfBand(metrics, band), points[band.Band!], 4, 0.6);
            foreach ((int sigmas, double share) in new[] { (1, 0.6827), (2, 0.9545), (-1, 0.6827), (-2, 0.9545) })
            {
                panel
                    .Level(Pen.Guide("±1, ±2"), sigmas)
                    .Line(
                        Pen.Plain("68% and 95% of all z"),
                        bins.Select(cell =>
                            (
                                scale.Place(cell.Bin!.Value),
                                Math.Sign(sigmas) * cell.Sides[side].Distribution.SizeQuantile(share)
                            )
                        )
                    );
            }
            return panel;
        }
        return new Figure(
            "z-by-magnitude",
            "Residuals against magnitude",
            "Points are a sample, with about equally many at each magnitude. Each panel has its own scale. "
                + "The solid lines enclose 68% and 95% "
                + "of all residuals, and with right errors they follow the dashed ones."
                + scale.Note,
            [.. metrics.Overall.Sides.Select((_, side) => Side(side))]
        );
    }

    public Figure Correction() =>
        new(
            "u-by-magnitude",
            "The correction against magnitude",
            "Left: the factor u on the reported error. Right: "
                + "the magnitude error that, added in quadrature, has the same effect; a level line "
                + "is an error floor, and there is no point where u ≤ 1. "
                + "Lines are medians, and shading holds the middle 68% of measurements."
                + scale.Note,
            [
                Quantiles("Factor", "u", factors => factors.U, [0.9, 1.1]).Level(Pen.Guide(), 1),
                Quantiles(
                    "Added error",
                    "√(u² − 1) × reported error (mag)",
                    factors => factors.AddedError,
                    [0.003, 0.03]
                ),
            ]
        );

    private static bool IsFull(CalibrationCell cell) => cell.Before.Count >= MinResiduals;

    private Panel Widths(int side, Axis y) =>
        Series(drawn)
            .Aggregate(WidthPanels.Create(metrics, WidthPanels.SideTitle(side), scale.Axis, y), (panel, series) =>
                panel.Measured(
                    series.Pen,
                    [
                        .. series.Cells.Select(cell =>
                            (
                                scale.Place(cell.Bin!.Value, series.Offset),
                                cell.Sides[side].RobustWidth,
                                cell.Sides[side].RobustWidthUncertainty
                            )
                        ),
                    ]
                )
            );

    private Panel Quantiles(string title, string label, Func<FactorTally, LogHistogram> histogramOf, double[] minRange)
    {
        double Quantile(CalibrationCell cell, double share) =>
            histogramOf(tally.Bands[cell.Band!].Factors[cell.Bin!.Value.Index]).Quantile(share);
        double Place(CalibrationCell cell, double offset) => scale.Place(cell.Bin!.Value, cell.IsTooFaint ? offset : 0);

        // The first bin of a histogram stands for zero.
        CalibrationCell[] shown = [.. metrics.ByBandAndMagnitude.Where(cell => Quantile(cell, 0.5) > 1e-5)];
        double[] range =
        [
            .. minRange,
            .. shown.SelectMany(cell => new[] { Quantile(cell, 0.5), Quantile(cell, 0.84) }),
        ];
        var panel = new Panel(title, scale.Axis, Axis.Around(label, range, isLog: true));
        foreach ((Pen pen, _, CalibrationCell[] cells) in Series(shown))
        {
            panel.Shade(
                pen.Color.WithOpacity(0.13),
                [.. cells.Select(c => (Place(c, 0), Quantile(c, 0.16), Quantile(c, 0.84)))]
            );
        }

        foreach ((Pen pen, double offset, CalibrationCell[] cells) in Series(shown))
            panel.Measured(pen, [.. cells.Select(cell => (Place(cell, offset), Quantile(cell, 0.5), double.NaN))]);
        return panel;
    }

    /// <summary>
    /// Each band's runs of cells that a line may join, with an offset that keeps the bands' error bars apart.
    /// </summary>
    private IEnumerable<(Pen Pen, double Offset, CalibrationCell[] Cells)> Series(CalibrationCell[] cells)
    {
        foreach ((int index, CalibrationCell band) in metrics.ByBand.Index())
        {
            double offset = ((index + 0.5) / metrics.ByBand.Count) - 0.5;
            CalibrationCell[] own = [.. cells.Where(cell => cell.Band == band.Band)];
            for (int start = 0, end = 1; start < own.Length; end++)
            {
                if (end < own.Length && own[end].MagnitudeMin - own[end - 1].MagnitudeMax <= MaxJoinedGap)
                    continue;
                yield return (
                    Pen.OfBand(metrics, band),
                    own[start].IsTooFaint ? offset : 0.4 * offset,
                    own[start..end]
                );
                start = end;
            }
        }
    }
}
