using UncleVal.Sky;

namespace UncleVal.Periods;

/// <summary>
/// The time by which light reaches the solar system's barycentre later than the Earth, up to 8.4 minutes either way.
/// Orbits are Keplerian, with the mean elements of Standish and Williams (1992), which is good to 0.1 seconds.
/// </summary>
internal static class Barycentre
{
    private const double DaysPerAu = 499.004784 / 86_400;
    private const double J2000 = 51_544.5;
    private const double DaysPerCentury = 36_525;
    private const double ObliquityDegrees = 23.43928;

    private static readonly Orbit Earth = new(1.0000026, 0.016711, 0, 0, 102.9377, 100.46457, 35_999.37245);

    /// <summary>The giant planets, which swing the Sun about the barycentre, with their masses in Suns.</summary>
    private static readonly (Orbit Orbit, double Mass)[] Giants =
    [
        (new(5.2029, 0.04839, 1.304, 100.474, 14.728, 34.396, 3034.746), 1 / 1047.35),
        (new(9.5367, 0.05386, 2.486, 113.662, 92.599, 49.954, 1222.494), 1 / 3497.9),
        (new(19.189, 0.04726, 0.773, 74.017, 170.954, 313.238, 428.482), 1 / 22_903.0),
        (new(30.070, 0.00859, 1.770, 131.784, 44.965, -55.120, 218.459), 1 / 19_412.0),
    ];

    /// <summary>The days to add to a time measured on the Earth, for a star at this position in degrees.</summary>
    public static double Delay(double mjd, double ra, double dec)
    {
        SkyPoint star = SkyPoint.FromDegrees(ra, dec);
        (double sin, double cos) = double.SinCosPi(ObliquityDegrees / 180);
        var ecliptic = new SkyPoint(star.X, (cos * star.Y) + (sin * star.Z), (cos * star.Z) - (sin * star.Y));

        double centuries = (mjd - J2000) / DaysPerCentury;
        double towardsStar = Earth.Position(centuries).Dot(ecliptic);
        foreach ((Orbit orbit, double mass) in Giants)
            towardsStar -= mass * orbit.Position(centuries).Dot(ecliptic);
        return towardsStar * DaysPerAu;
    }

    /// <summary>
    /// An orbit about the Sun. The axis is in au, angles in degrees, and the rate in degrees a century.
    /// </summary>
    private sealed record Orbit(
        double Axis,
        double Eccentricity,
        double Inclination,
        double Node,
        double Perihelion,
        double Longitude,
        double Rate
    )
    {
        /// <summary>
        /// In ecliptic coordinates, to second order in the eccentricity and first in the inclination.
        /// </summary>
        public SkyPoint Position(double centuries)
        {
            double meanLongitude = double.DegreesToRadians(Longitude + (Rate * centuries));
            (double sin, double cos) = Math.SinCos(meanLongitude - double.DegreesToRadians(Perihelion));
            double longitude = meanLongitude + (Eccentricity * sin * (2 + (2.5 * Eccentricity * cos)));
            double radius = Axis * (1 - (Eccentricity * (cos - (Eccentricity * sin * sin))));
            double latitude =
                double.DegreesToRadians(Inclination) * Math.Sin(longitude - double.DegreesToRadians(Node));
            return new SkyPoint(radius * Math.Cos(longitude), radius * Math.Sin(longitude), radius * latitude);
        }
    }
}
