using UncleVal.Photometry;
using UncleVal.Sky;

namespace UncleVal.Periods;

/// <summary>One object's measurements in all bands, in any order. Those that are not usable are ignored.</summary>
/// <param name="Mjd">The times.</param>
/// <param name="Band">Each measurement's band, as a number from 0.</param>
/// <param name="Flux">The fluxes, direct or difference.</param>
/// <param name="FluxErr">Their errors: the white noise alone, where that is known.</param>
internal sealed record PeriodInput(double[] Mjd, int[] Band, float[] Flux, float[] FluxErr)
{
    /// <summary>
    /// The position in degrees, to correct the times to the barycentre with. NaN leaves them as they are.
    /// </summary>
    public double Ra { get; init; } = double.NaN;

    /// <inheritdoc cref="Ra"/>
    public double Dec { get; init; } = double.NaN;

    public bool CorrectsTimes => SkyPoint.IsValid(Ra, Dec);

    /// <summary>
    /// Copies an object's curves, and numbers the bands in their order. It takes any white errors that they hold.
    /// </summary>
    /// <param name="bands">One curve for each band.</param>
    /// <param name="correctsTimes">Whether the times are as measured on the Earth, and so need correcting.</param>
    public static PeriodInput Of(ReadOnlySpan<LightCurve> bands, bool correctsTimes)
    {
        List<double> times = [];
        List<int> numbers = [];
        List<float> fluxes = [];
        List<float> errors = [];
        (double ra, double dec) = (double.NaN, double.NaN);
        for (int band = 0; band < bands.Length; band++)
        {
            LightCurve curve = bands[band];
            if (!curve.HasTimes)
                continue;
            int white = curve.IndexOf(LightCurveColumns.WhiteFluxErr);
            times.AddRange(curve.Mjd);
            numbers.AddRange(Enumerable.Repeat(band, curve.Count));
            fluxes.AddRange(curve.Flux);
            errors.AddRange(white < 0 ? curve.FluxErr : curve.Column(white));
            if (correctsTimes && SkyPoint.IsValid(curve.Ra, curve.Dec))
                (ra, dec) = (curve.Ra, curve.Dec);
        }
        return new PeriodInput([.. times], [.. numbers], [.. fluxes], [.. errors]) { Ra = ra, Dec = dec };
    }

    /// <summary>A time of the catalog as the search counts it.</summary>
    public double Corrected(double mjd) => CorrectsTimes ? mjd + Barycentre.Delay(mjd, Ra, Dec) : mjd;
}
