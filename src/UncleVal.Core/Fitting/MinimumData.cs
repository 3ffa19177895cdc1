using UncleVal.Photometry;
using UncleVal.Statistics;

namespace UncleVal.Fitting;

/// <summary>The least that errors can be calibrated from.</summary>
internal static class MinimumData
{
    /// <summary>
    /// With fewer curves or residuals than these, even one scale would be uncertain by more than a tenth.
    /// </summary>
    public const int Curves = 10;

    public const int Residuals = 50;

    /// <summary>Whether enough of some curves may teach the errors.</summary>
    public static bool Suffices(IReadOnlyList<LightCurve> curves)
    {
        LightCurve[] constant = [.. curves.Where(MayVote)];
        return constant.Length >= Curves && constant.Sum(curve => curve.Count - 1L) >= Residuals;
    }

    /// <summary>
    /// The numbers of the curves that do. Short ones are often a survey's marginal detections, so they count only where
    /// they hold most of the data.
    /// </summary>
    public static int[] Voters(IReadOnlyList<LightCurve> curves)
    {
        int[] all = [.. Enumerable.Range(0, curves.Count).Where(c => MayVote(curves[c]))];
        int[] longer = Array.FindAll(all, c => curves[c].Count >= LogScore.MinimumLength);
        return 2 * longer.Sum(c => (long)curves[c].Count) > all.Sum(c => (long)curves[c].Count) ? longer : all;
    }

    /// <summary>
    /// A fill value or a repeated row, which would pull u towards zero. Two rounded fluxes may be equal by chance.
    /// </summary>
    public static bool IsFlat(LightCurve curve) => curve.Count > 2 && !curve.Flux.ContainsAnyExcept(curve.Flux[0]);

    private static bool MayVote(LightCurve curve) => curve.Count >= 2 && !curve.IsVariable && !IsFlat(curve);
}
