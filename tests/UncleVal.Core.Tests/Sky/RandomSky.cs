namespace UncleVal.Core.Tests.Sky;

/// <summary>Seeded positions and textbook spherical trigonometry, in degrees.</summary>
internal static class RandomSky
{
    /// <summary>An ordinary field, RA 0, both poles, and the corner where three base pixels meet.</summary>
    public static readonly (double Ra, double Dec)[] Places =
    [
        (53.076, -28.11),
        (0, 3),
        (359.9, -60),
        (10, 90),
        (200, -89.5),
        (90, 41.81),
    ];

    public static (double Ra, double Dec) Anywhere(this Random random) =>
        (360 * random.NextDouble(), 180 * double.AsinPi((2 * random.NextDouble()) - 1));

    public static (double Ra, double Dec) Near(this Random random, (double Ra, double Dec) centre, double radius) =>
        Offset(centre, radius * Math.Sqrt(random.NextDouble()), 360 * random.NextDouble());

    public static (double Ra, double Dec) Offset((double Ra, double Dec) from, double distance, double bearing)
    {
        double north = Sin(distance) * Cos(bearing);
        double east = Sin(distance) * Sin(bearing);
        double outward = (Cos(distance) * Cos(from.Dec)) - (north * Sin(from.Dec));
        double up = (Cos(distance) * Sin(from.Dec)) + (north * Cos(from.Dec));
        return (from.Ra + (180 * double.Atan2Pi(east, outward)), 180 * double.Atan2Pi(up, double.Hypot(east, outward)));
    }

    public static double Haversine((double Ra, double Dec) a, (double Ra, double Dec) b) =>
        360
        * double.AsinPi(
            Math.Sqrt(
                Math.Pow(Sin((a.Dec - b.Dec) / 2), 2) + (Cos(a.Dec) * Cos(b.Dec) * Math.Pow(Sin((a.Ra - b.Ra) / 2), 2))
            )
        );

    /// <summary>The inverse gnomonic projection, which takes straight lines to great circles.</summary>
    public static (double Ra, double Dec) FromPlane((double Ra, double Dec) centre, double x, double y) =>
        Offset(centre, 180 * double.AtanPi(double.Hypot(x, y)), 180 * double.Atan2Pi(x, y));

    private static double Sin(double degrees) => double.SinPi(degrees / 180);

    private static double Cos(double degrees) => double.CosPi(degrees / 180);
}
