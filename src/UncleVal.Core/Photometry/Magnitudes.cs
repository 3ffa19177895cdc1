namespace UncleVal.Photometry;

/// <summary>Conversions between AB magnitudes and fluxes in nJy.</summary>
internal static class Magnitudes
{
    public const double ZeroPoint = 31.4;

    /// <summary>2.5 / ln 10: the magnitudes in one unit of relative flux.</summary>
    public const double PerRelativeFlux = 1.0857362047581294;

    public static double ToFlux(double magnitude) => Math.Pow(10, 0.4 * (ZeroPoint - magnitude));

    /// <summary>NaN for a flux that is not positive.</summary>
    public static double FromFlux(double flux) => flux > 0 ? ZeroPoint - (2.5 * Math.Log10(flux)) : double.NaN;

    public static double ErrorFromFlux(double flux, double fluxErr) => PerRelativeFlux * fluxErr / flux;
}
