using UncleVal.Drawing;
using UncleVal.Evaluation;

namespace UncleVal.Figures;

/// <summary>
/// The magnitude axis. Light curves too faint to have a magnitude get a place of their own at the right.
/// </summary>
internal sealed class MagnitudeScale
{
    /// <summary>
    /// The space around the position for curves without a magnitude, as a share of the range of magnitudes.
    /// </summary>
    private const double FaintRoom = 0.08;

    private readonly double faint;
    private readonly double spacing;

    /// <param name="shown">From bright to faint.</param>
    public MagnitudeScale(IEnumerable<MagnitudeBin> shown)
    {
        MagnitudeBin[] all = [.. shown];
        MagnitudeBin[] bins = [.. all.Where(bin => !bin.IsTooFaint)];
        double min = bins.Length > 0 ? bins[0].Min : 0;
        double max = bins.Length > 0 ? bins[^1].Max : 1;
        spacing = FaintRoom * (max - min);
        faint = bins.Length > 0 ? max + (1.25 * spacing) : 0.5;
        Axis = new Axis("magnitude (AB)", min, max);
        if (!all[^1].IsTooFaint)
            return;
        (double, string)[] ticks = [.. bins.Length > 0 ? Axis.Ticks(7) : [], (faint, "faint")];
        Axis = Axis with { Max = Math.Max(max, faint + spacing), Names = ticks };
    }

    public Axis Axis { get; }

    public string Note =>
        Axis.Names is null ? "" : " “Faint” holds the light curves whose mean flux is below three times its error.";

    /// <summary>The middle of a bin, moved by a share (−0.5 to 0.5) of its width.</summary>
    public double Place(MagnitudeBin bin, double offset = 0) =>
        bin.IsTooFaint ? faint + (offset * spacing) : bin.Min + ((0.5 + offset) * bin.Width);
}
