using UncleVal.Drawing;

namespace UncleVal.Figures;

/// <summary>The figures of a search for variables. A figure is null when there is nothing to draw.</summary>
internal static class SearchFigures
{
    private const int HistogramBins = 20;
    private const int MaxPoints = 1500;

    /// <summary>The tail is drawn down to this p-value, which only one star in ten billion reaches by chance.</summary>
    private const double MinDrawnPValue = 1e-10;

    private const int TailSteps = 100;

    public static Figure? PValues(VariableTable table)
    {
        if (table.Tested == 0)
            return null;
        const string Caption =
            "Constant stars spread evenly between 0 and 1, and variables pile up in the first bin. A slope or a hump "
            + "elsewhere means that the p-values are only rough. On the right, the distance between the two lines is "
            + "the excess over chance.";
        double[] pValues = [.. table.Objects.Take(table.Tested).Select(row => row.PValue)];
        return new Figure("p-values", "The p-values", Caption, [Histogram(pValues), Tail(pValues, table.Found)]);
    }

    public static Figure? Amplitudes(VariableTable table)
    {
        ObjectVariability[] rows = [.. table.Objects.Where(row => row.IsTested && float.IsFinite(row.MeanMagnitude))];
        (double X, double Y)[] Points(Func<ObjectVariability, bool> belongs) =>
            [
                .. Cloud
                    .Thin([.. rows.Where(row => row.Amplitude > 0 && belongs(row))], MaxPoints)
                    .Select(row => (row.MeanMagnitude, row.Amplitude)),
            ];
        (double X, double Y)[] quiet = Points(row => !row.IsVariable);
        (double X, double Y)[] measured = Points(row => row.IsVariable && !row.IsUpperLimit);
        (double X, double Y)[] limited = Points(row => row.IsVariable && row.IsUpperLimit);
        (double X, double Y)[] all = [.. quiet, .. measured, .. limited];
        if (all.Length == 0)
            return null;

        Axis x = Axis.Around("mean magnitude (AB)", all.Select(point => point.X));
        (double X, double Y)[] limit = Cloud.Medians(
            x,
            rows.Select(row => ((double)row.MeanMagnitude, (double)row.DetectionLimit))
        );
        Axis y = Axis.Around("intrinsic rms (mag)", all.Concat(limit).Select(point => point.Y), isLog: true);
        Panel panel = new Panel("", x, y)
            .Markers(Pen.Sides[0] with { Name = "not listed: 95% upper limit" }, quiet, size: 3, opacity: 0.6)
            .Markers(Pen.Nth(0, "variable"), measured, size: 6)
            .Markers(Pen.Nth(4, "variable: 95% upper limit"), limited)
            .Line(Pen.Highlight("detection limit"), limit, 2.2f);
        string caption =
            "The line is the median amplitude at which scatter alone would list a star. A variable can lie below it "
            + "if it has more measurements than most, or if other evidence found it; flares and eclipses add little to "
            + $"this amplitude. At most {MaxPoints:N0} objects of each kind are drawn.";
        return new Figure("amplitude-by-magnitude", "Amplitude against magnitude", caption, [panel])
        {
            PanelHeight = 460,
        };
    }

    private static Panel Histogram(double[] pValues)
    {
        const double Width = 1.0 / HistogramBins;
        double[] counts = new double[HistogramBins];
        foreach (double p in pValues)
            counts[Math.Min(HistogramBins - 1, (int)(p * HistogramBins))]++;
        return new Panel("All tested objects", new Axis("p-value", 0, 1), new Axis("objects", 0, 1.08 * counts.Max()))
            .Steps(Pen.Nth(0, "found"), counts.Select((count, bin) => (bin * Width, (bin + 1) * Width, count)))
            .Level(Pen.Guide("if all were constant"), pValues.Length * Width);
    }

    private static Panel Tail(double[] pValues, int found)
    {
        var x = new Axis("−log₁₀ p", 0, -Math.Log10(MinDrawnPValue));
        var y = new Axis("objects with a smaller p", 0.1, 2.0 * pValues.Length, IsLog: true);
        double[] steps = [.. Enumerable.Range(0, TailSteps + 1).Select(step => step * x.Max / TailSteps)];
        double CountBelow(double p) => pValues.TakeWhile(value => value <= p).Count();
        (double X, double Y)[] byChance = [(0, pValues.Length), (Math.Log10(pValues.Length / y.Min), y.Min)];
        Panel panel = new Panel("The tail", x, y)
            .Line(Pen.Sides[1] with { Name = "" }, steps.Select(step => (step, CountBelow(Math.Pow(10, -step)))))
            .Line(Pen.Guide(), byChance);
        if (found == 0 || pValues[found - 1] < MinDrawnPValue)
            return panel;
        double last = -Math.Log10(pValues[found - 1]);
        return panel.Line(Pen.Highlight("the last that is listed"), [(last, y.Min), (last, y.Max)]);
    }
}
