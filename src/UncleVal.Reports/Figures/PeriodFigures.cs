using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Periods;
using UncleVal.Photometry;

namespace UncleVal.Figures;

/// <summary>An object's folded curve and its periodogram, and the periods of a whole catalog.</summary>
internal static class PeriodFigures
{
    /// <summary>The points of a fitted curve, and the columns of a periodogram.</summary>
    private const int Points = 400;

    /// <summary>A fold starts so many cycles before the epoch, so that an eclipse there is not cut in two.</summary>
    private const double Lead = 0.25;

    public static Figure OfObject(int place, ObjectPeriod row, LightCurve[] bands, PeriodRange range)
    {
        PeriodInput input = CatalogPeriods.InputOf(bands, row.AreTimesCorrected);
        Panel[] panels = [Fold(bands, PeriodSearch.Run(input, range)), Power(PeriodSearch.Scan(input, range), row)];
        IEnumerable<string> others = row.RunnersUp.Select(other =>
            $"{other.Period:G6} d ({other.Relation}, {other.Confidence:F2})"
        );
        string caption =
            $"False alarm {row.FalseAlarm:G2}, confidence {row.Confidence:F2}, epoch MJD {row.Epoch:F4}. "
            + (row.RunnersUp.Count > 0 ? $"Runners-up, with their confidence: {string.Join("; ", others)}. " : "")
            + (row.SharedRhythm.Length > 0 ? $"Many objects share this period of the {row.SharedRhythm}." : "");
        string title = $"{row.ObjectId}: {row.Shape}, {row.Period:G8} ± {row.PeriodErr:G2} days";
        return new Figure($"object-{place + 1}", title, caption, panels) { PanelHeight = 300 };
    }

    public static Figure? Overview(IReadOnlyList<ObjectPeriod> periodic)
    {
        (double X, double Y) Point(ObjectPeriod row) => (row.Period, row.LogOdds);
        if (periodic.Count < 2)
            return null;
        var panel = new Panel(
            "",
            Axis.Around("period (days)", periodic.Select(row => row.Period), isLog: true),
            Axis.Around("ln odds of a period", periodic.Select(row => row.LogOdds), isLog: true)
        );
        var kinds = Cloud
            .Thin(periodic, 5 * Points)
            .GroupBy(row => row.SharedRhythm.Length > 0 ? "shared rhythm" : row.Shape);
        foreach ((int index, var kind) in kinds.OrderBy(kind => kind.Key, StringComparer.Ordinal).Index())
            panel.Markers(Pen.Nth(index, kind.Key), kind.Select(Point), size: 5);
        const string Caption =
            "Each point is an object with a false alarm below 0.01. A narrow column of points is a period that many "
            + "objects share, which usually comes from the survey.";
        return new Figure("periods", "Periods and their evidence", Caption, [panel]);
    }

    private static Panel Fold(LightCurve[] bands, PeriodSolution solution)
    {
        var curves = new ObjectCurves(bands, Array.ConvertAll(bands, curve => curve.Band));
        double[] phases = [.. Enumerable.Range(0, Points + 1).Select(i => ((double)i / Points) - Lead)];
        CurveSeries WithModel(CurveSeries one, int band) =>
            one with
            {
                Model = [.. phases.Select(phase => (phase, solution.FluxAtPhase(phase, band)))],
            };

        CurveSeries[] series = [.. curves.Folded(mjd => ((solution.PhaseOf(mjd) + Lead) % 1) - Lead).Select(WithModel)];
        return LightCurvePanel.Create("Folded", "phase", series, bands[0].IndexOf(LightCurveColumns.ScienceFlux) >= 0);
    }

    /// <summary>
    /// The highest power in each of some equal steps in ln(period), since peaks are narrower than a pixel.
    /// </summary>
    private static Panel Power(Periodogram scan, ObjectPeriod row)
    {
        double shortest = 1 / scan.Frequency(scan.Count - 1);
        double width = Math.Log(1 / scan.Frequency(0) / shortest) / Points;
        (double Period, double Power)[] line =
        [
            .. Enumerable
                .Range(0, scan.Count)
                .Select(i => (Period: 1 / scan.Frequency(i), Power: (double)scan.Power.Span[i]))
                .GroupBy(
                    point => (int)(Math.Log(point.Period / shortest) / width),
                    (_, near) => near.MaxBy(point => point.Power)
                ),
        ];
        Axis y = Axis.Around("power of one sinusoid", line.Select(point => point.Power).Append(0));
        return new Panel(
            "Periodogram",
            Axis.Around("period (days)", line.Select(point => point.Period), isLog: true),
            y
        )
            .Line(Pen.Guide("chosen period"), [(row.Period, y.Min), (row.Period, y.Max)], 1)
            .Line(Pen.Highlight(""), line, 1);
    }
}
