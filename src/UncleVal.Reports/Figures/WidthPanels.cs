using ScottPlot;
using UncleVal.Drawing;

namespace UncleVal.Figures;

/// <summary>What the figures of robust width share: the axis, the line at 1, and the tolerance about it.</summary>
internal static class WidthPanels
{
    private static readonly Color Tolerance = new Color("#000000").WithOpacity(0.07);

    public static string SideTitle(int side) => side == 0 ? "Reported errors" : "Corrected errors";

    /// <summary>Logarithmic, so that errors twice too small and twice too large look equally wrong.</summary>
    public static Axis WidthAxis(IEnumerable<double> widths) =>
        Axis.Around(
            "robust width of z",
            [0.85, 1.18, .. widths.Select(width => Math.Clamp(width, 0.01, 1000))],
            isLog: true
        );

    public static Panel Create(CalibrationMetrics metrics, string title, Axis x, Axis y) =>
        new Panel(title, x, y)
            .Shade(
                Tolerance,
                [
                    (x.Min, 1 - metrics.Tolerance, 1 + metrics.Tolerance),
                    (x.Max, 1 - metrics.Tolerance, 1 + metrics.Tolerance),
                ]
            )
            .Level(Pen.Guide(), 1);

    public static string ToleranceNote(CalibrationMetrics metrics) =>
        FormattableString.Invariant(
            $"Right errors lie on the dashed line; the grey strip is the tolerance of ±{100 * metrics.Tolerance:0.##}%."
        );
}
