using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal.Figures;

/// <summary>Histograms against their theoretical distributions.</summary>
internal sealed class DistributionFigures(CalibrationMetrics metrics, CurveScores scores)
{
    private const int MaxBands = 24;
    private const double Reach = 8;

    public Figure Residuals() =>
        new(
            "z-histograms",
            "Distribution of the residuals",
            (
                metrics.HasModel
                    ? "Grey is under the reported errors, and the band's colour under the corrected ones. "
                    : ""
            )
                + "With right errors a histogram follows the dashed parabola, which is N(0,1) on a logarithmic scale. "
                + "A wider core means errors "
                + "that are too small; wings above a core that fits are outliers. Titles give the robust width."
                + (metrics.ByBand.Count > MaxBands ? $" Only the first {MaxBands} bands are drawn." : ""),
            [.. metrics.ByBand.Take(MaxBands).Select(Histogram)]
        )
        {
            Columns = metrics.ByBand.Count == 4 ? 2 : Math.Min(metrics.ByBand.Count, 3),
            PanelHeight = 280,
        };

    public Figure Scores() =>
        new(
            "per-curve-scores",
            "Light curve by light curve",
            "Each light curve's reduced χ² about its mean, and the Kullback-Leibler divergence of its residuals from "
                + "N(0,1), "
                + "(mean² + var − ln var − 1)/2. The theory is for right, Gaussian errors and these curves' own "
                + "lengths. An excess at the right "
                + "is stars that vary, or that have outliers.",
            [
                Score("Reduced χ²", "χ² per degree of freedom", scores.ChiSquared, scores.ExpectedChiSquaredBelow),
                Score(
                    "Kullback-Leibler divergence",
                    "divergence (nats)",
                    scores.Divergence,
                    scores.ExpectedDivergenceBelow
                ),
            ]
        );

    private Panel Histogram(CalibrationCell band)
    {
        long count = band.Before.Count;
        double step = count < 3000 ? 0.5 : 0.25;
        string widths = Labels.Widths(band, " → ");
        var y = new Axis("probability density", Math.Clamp(0.5 / (count * step), 1e-6, 0.01), 1, IsLog: true);
        var panel = new Panel(
            $"{Lettering.Shorten(band.Name, 12)}:  {widths}",
            new Axis("whitened residual z", -Reach, Reach),
            y
        );
        foreach ((int side, ResidualStatistics statistics) in band.Sides.Index())
        {
            IEmpiricalDistribution z = statistics.Distribution;
            Pen pen = side < band.Sides.Count - 1 ? Pen.Sides[0] : Pen.OfBand(metrics, band) with { Name = "" };
            panel.Steps(
                pen,
                Enumerable
                    .Range(0, (int)(2 * Reach / step))
                    .Select(bin => (bin * step) - Reach)
                    .Select(from =>
                        (from, from + step, (z.CountBelow(from + step) - z.CountBelow(from)) / (count * step))
                    )
            );
        }
        var normal = Enumerable
            .Range(-60, 121)
            .Select(i => i / 10.0)
            .Select(z => (z, Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI)));
        return panel.Line(Pen.Guide("N(0,1)"), normal, 1.2f);
    }

    private Panel Score(string title, string label, LogHistogram[] sides, Func<double, double> expectedBelow)
    {
        LogHistogram[] observed = sides[..metrics.Overall.Sides.Count];
        long count = observed[0].Count;
        if (count == 0)
            return new Panel(title + ": needs three epochs", new Axis(label, 0, 1), new Axis("light curves", 0, 1));

        double low = Math.Max(1e-6, observed.Min(side => side.Quantile(0.002)) / 1.3);
        double high = Math.Max(2 * low, observed.Max(side => side.Quantile(0.998)) * 1.3);
        int bins = (int)Math.Clamp(1.2 * Math.Sqrt(count), 12, 50);
        double[] edges = [.. Enumerable.Range(0, bins + 1).Select(i => low * Math.Pow(high / low, (double)i / bins))];
        (double From, double To, double Count)[] Bins(Func<double, double> below)
        {
            double[] totals = [.. edges.Select(below)];
            return [.. Enumerable.Range(0, bins).Select(i => (edges[i], edges[i + 1], totals[i + 1] - totals[i]))];
        }

        var histograms = observed.Select(side => Bins(side.CountBelow)).ToArray();
        var theory = Bins(expectedBelow);
        double maxCount = histograms.Append(theory).Max(histogram => histogram.Max(bin => bin.Count));
        var y = new Axis("light curves", Math.Max(0.5, maxCount / 3e4), Math.Max(2, 2 * maxCount), IsLog: true);
        var panel = new Panel(title, new Axis(label, low, high, IsLog: true), y);
        foreach ((int side, var histogram) in histograms.Index())
            panel.Steps(Pen.Sides[side], histogram);
        return panel.Line(Pen.Guide("theory"), theory.Select(bin => (Math.Sqrt(bin.From * bin.To), bin.Count)), 1.4f);
    }
}
