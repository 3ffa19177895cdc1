using UncleVal.Drawing;
using UncleVal.Photometry;

namespace UncleVal.Figures;

/// <summary>How much of the noise lasts, and what that does to a mean.</summary>
internal static class NoiseBudgetFigure
{
    private const string Caption =
        "On the left, the three parts of one measurement's noise. White noise averages down with every exposure, night "
        + "noise only with every night, and season noise hardly within a season. On the right, how the means really "
        + "scatter, beside the 1/√N that white noise alone would give.";

    /// <summary>Null if the model does not know the parts of its noise.</summary>
    public static Figure? Of(DetrendSummary summary)
    {
        Panel[] panels = [.. new[] { Parts(summary), Means(summary) }.OfType<Panel>()];
        return panels.Length == 0 ? null : new Figure("noise-budget", "The noise budget", Caption, panels);
    }

    private static Panel? Parts(DetrendSummary summary)
    {
        DetrendGain[] parts =
        [
            .. summary.ByBrightness.Where(part => double.IsFinite(part.Magnitude + part.WhiteNoise)),
        ];
        if (parts.Length == 0)
            return null;

        (double X, double Y)[] PointsOf(Func<DetrendGain, double> noise) =>
            [
                .. parts
                    .Where(part => noise(part) > 0)
                    .Select(part =>
                        (
                            part.Magnitude,
                            1000 * Magnitudes.ErrorFromFlux(Magnitudes.ToFlux(part.Magnitude), noise(part))
                        )
                    ),
            ];
        (string Name, (double X, double Y)[] Points)[] lines =
        [
            ("white", PointsOf(part => part.WhiteNoise)),
            ("night", PointsOf(part => part.NightNoise)),
            ("season", PointsOf(part => part.SeasonNoise)),
        ];
        var panel = new Panel(
            "Noise against brightness",
            Axis.Around("magnitude (AB)", parts.Select(part => part.Magnitude)),
            Axis.Around("noise (mmag)", lines.SelectMany(line => line.Points).Select(point => point.Y), isLog: true)
        );
        foreach (
            (int index, (string name, (double X, double Y)[] points)) in lines
                .Index()
                .Where(line => line.Item.Points.Length > 0)
        )
        {
            panel.Line(Pen.Nth(index, name), points).Markers(Pen.Nth(index, ""), points);
        }
        return panel;
    }

    private static Panel? Means(DetrendSummary summary)
    {
        IReadOnlyList<BinnedScatter> bins = summary.ByBinLength;
        if (bins.Count == 0)
            return null;

        IEnumerable<double> heights = bins.SelectMany(bin => new[] { bin.Scatter, bin.ScatterIfWhite });
        return new Panel(
            "Scatter of means",
            Axis.Around("length of a bin (days)", bins.Select(bin => bin.Days), isLog: true),
            Axis.Around("scatter over one measurement's error", heights, isLog: true)
        )
            .Line(Pen.Guide("1/√N"), bins.Select(bin => (bin.Days, bin.ScatterIfWhite)))
            .Line(Pen.Highlight("the model"), bins.Select(bin => (bin.Days, bin.Scatter / bin.Width)))
            .Measured(
                Pen.Plain("measured"),
                [.. bins.Select(bin => (bin.Days, bin.Scatter, bin.Scatter * bin.WidthUncertainty / bin.Width))],
                joined: false
            )
            .Markers(Pen.Plain(), bins.Select(bin => (bin.Days, bin.Scatter)));
    }
}
