namespace UncleVal.Sky;

/// <summary>
/// A direction as a unit vector, which has no seam at RA 0 or at the poles. Angles between directions are in radians.
/// </summary>
internal readonly record struct SkyPoint(double X, double Y, double Z)
{
    public const double RadiansPerArcsec = Math.PI / 648_000;

    /// <summary>In degrees, in [0, 360).</summary>
    public double Ra => WrapRa(double.RadiansToDegrees(Math.Atan2(Y, X)));

    /// <summary>In degrees.</summary>
    public double Dec => double.RadiansToDegrees(Math.Atan2(Z, double.Hypot(X, Y)));

    public double Length => Math.Sqrt(Dot(this));

    public static SkyPoint operator -(SkyPoint a, SkyPoint b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static SkyPoint FromDegrees(double ra, double dec)
    {
        (double sinRa, double cosRa) = double.SinCosPi(ra / 180);
        (double sinDec, double cosDec) = double.SinCosPi(dec / 180);
        return new SkyPoint(cosDec * cosRa, cosDec * sinRa, sinDec);
    }

    /// <summary>Whether the coordinates, in degrees, name a place on the sky. Any finite RA does.</summary>
    public static bool IsValid(double ra, double dec) => double.IsFinite(ra) && Math.Abs(dec) <= 90;

    /// <summary>The same RA in [0, 360).</summary>
    public static double WrapRa(double ra)
    {
        double wrapped = ra % 360;
        return wrapped < 0 ? (wrapped + 360) % 360 : wrapped;
    }

    public double Dot(SkyPoint other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public SkyPoint Cross(SkyPoint other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>The separation, accurate at every angle.</summary>
    public double AngleTo(SkyPoint other) => Math.Atan2(Cross(other - this).Length, Dot(other));

    /// <summary>The separation from the nearest point of the shorter great-circle arc between two points.</summary>
    public double AngleToArc(SkyPoint start, SkyPoint end)
    {
        SkyPoint pole = start.Cross(end - start);
        bool isAbreast = pole.Cross(start).Dot(this - start) > 0 && end.Cross(pole).Dot(this - end) > 0;
        return isAbreast
            ? Math.Atan2(Math.Abs(pole.Dot(this - start)), pole.Cross(this).Length)
            : Math.Min(AngleTo(start), AngleTo(end));
    }
}
