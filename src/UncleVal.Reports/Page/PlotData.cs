using UncleVal.Drawing;

namespace UncleVal.Page;

/// <summary>One plot of light curves, as <c>drawCurve</c> in plots.js takes it.</summary>
internal static class PlotData
{
    /// <summary>Some of the series. The numbers are rounded to what a screen can show, which halves the page.</summary>
    public static object Of(string title, ScaledCurves scaled, Range series)
    {
        static double[] Rounded(IEnumerable<double> values, Axis axis)
        {
            int decimals = Math.Clamp(4 - (int)Math.Ceiling(Math.Log10(axis.Max - axis.Min)), 0, 15);
            return [.. values.Select(value => double.IsFinite(value) ? Math.Round(value, decimals) : 0)];
        }
        static object Ends(Axis axis) =>
            new
            {
                label = axis.Label,
                from = axis.IsReversed ? axis.Max : axis.Min,
                to = axis.IsReversed ? axis.Min : axis.Max,
            };
        object Series(ScaledSeries one) =>
            new
            {
                name = one.Pen.Name,
                colour = one.Pen.Color.ToStringRGB(),
                x = Rounded(one.Points.Select(point => point.X), scaled.X),
                y = Rounded(one.Points.Select(point => point.Y), scaled.Y),
                error = Rounded(one.Points.Select(point => point.Error), scaled.Y),
                modelX = Rounded(one.Model.Select(point => point.X), scaled.X),
                modelY = Rounded(one.Model.Select(point => point.Y), scaled.Y),
            };
        return new
        {
            title,
            x = Ends(scaled.X),
            y = Ends(scaled.Y),
            series = Array.ConvertAll(scaled.Series[series], Series),
        };
    }
}
