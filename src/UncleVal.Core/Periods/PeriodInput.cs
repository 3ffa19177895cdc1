using UncleVal.Noise;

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

    /// <summary>For each band, the slow noise of constant stars like this one, if it is known.</summary>
    public IReadOnlyList<SlowNoise>? Noise { get; init; }

    public bool CorrectsTimes => Sky.SkyPoint.IsValid(Ra, Dec);

    /// <summary>A time of the catalog as the search counts it.</summary>
    public double Corrected(double mjd) => CorrectsTimes ? mjd + Barycentre.Delay(mjd, Ra, Dec) : mjd;
}
