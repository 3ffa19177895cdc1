using UncleVal.Photometry;

namespace UncleVal.Recipe;

/// <summary>The least that errors can be calibrated from.</summary>
internal static class MinimumData
{
    /// <summary>
    /// With fewer curves or residuals than these, even one scale would be uncertain by more than a tenth.
    /// </summary>
    public const int Curves = 10;

    public const int Residuals = 50;

    public static bool Suffices(IReadOnlyList<LightCurve> curves) =>
        curves.Count >= Curves && curves.Sum(curve => curve.Count - 1L) >= Residuals;

    /// <summary>
    /// A fill value or a repeated row, which would pull u towards zero. Two rounded fluxes may be equal by chance.
    /// </summary>
    public static bool IsFlat(LightCurve curve) => curve.Count > 2 && !curve.Flux.ContainsAnyExcept(curve.Flux[0]);
}
