using UncleVal.Drawing;
using UncleVal.Evaluation;

namespace UncleVal.Figures;

/// <summary>
/// The magnitude axis. Light curves too faint to have a magnitude get a place of their own at the right.
/// </summary>
internal sealed class MagnitudeScale
{
    private readonly double faint,
        spacing;

    public MagnitudeScale(CalibrationMetrics metrics)
    {
        MagnitudeBin[] bins = [.. metrics.ByMagnitude.Where(cell => !cell.IsTooFaint).Select(cell => cell.Bin!.Value)];
        (double min, double max) = bins.Length > 0 ? (bins[0].Min, bins[^1].Max) : (0, 1);
        var magnitudes = new Axis("magnitude (AB)", min, max);
        spacing = 0.08 * (max - min);
        faint = bins.Length > 0 ? max + (1.25 * spacing) : 0.5;
        (double, string)[] ticks = [.. bins.Length > 0 ? magnitudes.Ticks(7) : [], (faint, "faint")];
        Axis = metrics.ByMagnitude[^1].IsTooFaint
            ? magnitudes with
            {
                Max = Math.Max(max, faint + spacing),
                Names = ticks,
            }
            : magnitudes;
    }

    public Axis Axis { get; }

    public string Note =>
        Axis.Names is null ? "" : " “Faint” holds the light curves whose mean flux is below three times its error.";

    /// <summary>The middle of a bin, moved by a share (−0.5 to 0.5) of its width.</summary>
    public double Place(MagnitudeBin bin, double offset = 0) =>
        bin.IsTooFaint ? faint + (offset * spacing) : bin.Min + ((0.5 + offset) * bin.Width);
}
