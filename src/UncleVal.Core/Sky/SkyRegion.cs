using UncleVal.Sky;

namespace UncleVal;

/// <summary>A part of the sky, with its boundary. Coordinates are in degrees. Instances are immutable.</summary>
public abstract class SkyRegion
{
    /// <summary>
    /// How many orders below a pixel's own <see cref="MayOverlap"/> looks before it gives up and says yes.
    /// </summary>
    private const int Refinement = 12;

    private protected SkyRegion() { }

    /// <summary>Everything within an angle of a position.</summary>
    /// <param name="ra">The centre's right ascension in degrees.</param>
    /// <param name="dec">The centre's declination in degrees.</param>
    /// <param name="radiusArcsec">The radius in arcseconds, above zero.</param>
    /// <exception cref="ArgumentException">A coordinate or the radius is out of range.</exception>
    /// <include file="../Examples/SkyRegion.xml" path="example"/>
    public static SkyRegion Cone(double ra, double dec, double radiusArcsec) => new SkyCone(ra, dec, radiusArcsec);

    /// <summary>Everything between two meridians and two parallels.</summary>
    /// <param name="raMin">The right ascension at which the box starts, in degrees.</param>
    /// <param name="raMax">
    /// Where it ends, going east: 350 to 10 crosses RA 0, and 0 to 360 goes all the way round.
    /// </param>
    /// <param name="decMin">The southern edge in degrees.</param>
    /// <param name="decMax">The northern edge in degrees.</param>
    /// <exception cref="ArgumentException">A coordinate is out of range, or the box has no area.</exception>
    /// <include file="../Examples/SkyRegion.xml" path="example"/>
    public static SkyRegion Box(double raMin, double raMax, double decMin, double decMax) =>
        new SkyBox(raMin, raMax, decMin, decMax);

    /// <summary>
    /// The smaller of the two areas that a closed path of great-circle arcs bounds. It need not be convex.
    /// </summary>
    /// <param name="vertices">At least three corners in degrees, in order, either way round.</param>
    /// <exception cref="ArgumentException">
    /// A coordinate is out of range, edges cross, or the path has no inside.
    /// </exception>
    /// <include file="../Examples/SkyRegion.xml" path="example"/>
    public static SkyRegion Polygon(params IEnumerable<(double Ra, double Dec)> vertices) => new SkyPolygon(vertices);

    /// <summary>Whether a position, in degrees, is in the region. One with a NaN, or beyond a pole, is not.</summary>
    /// <param name="ra">The right ascension; any multiple of 360 may be added.</param>
    /// <param name="dec">The declination.</param>
    public bool Contains(double ra, double dec) => SkyPoint.IsValid(ra, dec) && Holds(ra, dec);

    /// <summary>
    /// False only if no point of a HEALPix pixel is within the margin of the region. It is true in error only for a
    /// pixel that misses by less than a thousandth of its own size.
    /// </summary>
    internal bool MayOverlap(int order, long pixel, double marginArcsec = 0) =>
        Reaches(order, pixel, marginArcsec * SkyPoint.RadiansPerArcsec, Math.Min(order + Refinement, Healpix.MaxOrder));

    private protected static SkyPoint Checked(double ra, double dec) =>
        SkyPoint.IsValid(ra, dec)
            ? SkyPoint.FromDegrees(ra, dec)
            : throw new ArgumentException(
                FormattableString.Invariant(
                    $"({ra}, {dec}) is not on the sky. Give RA, then a declination from -90 to 90, in degrees."
                )
            );

    /// <summary>The angle in radians from a point to the region: zero or less inside it.</summary>
    private protected abstract double AngleFrom(SkyPoint point);

    /// <summary>
    /// The tolerance, 0.2 microarcseconds, keeps a point of the boundary inside whatever the rounding.
    /// </summary>
    private protected virtual bool Holds(double ra, double dec) => AngleFrom(SkyPoint.FromDegrees(ra, dec)) <= 1e-12;

    private bool Reaches(int order, long pixel, double margin, int lastOrder)
    {
        double gap = AngleFrom(Healpix.Centre(order, pixel)) - margin;
        if (gap > Healpix.BoundingRadius(order))
            return false;
        if (gap <= 0 || order >= lastOrder)
            return true;
        for (long child = 4 * pixel; child < (4 * pixel) + 4; child++)
        {
            if (Reaches(order + 1, child, margin, lastOrder))
                return true;
        }
        return false;
    }
}
