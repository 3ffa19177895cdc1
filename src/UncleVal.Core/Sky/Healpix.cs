namespace UncleVal.Sky;

/// <summary>
/// The nested HEALPix scheme (Górski et al. 2005). Twelve base pixels (0–3 north, 4–7 equatorial, 8–11 south) are each
/// cut into a square grid of 2^order cells a side, and a cell's number interleaves the bits of its place in that grid:
/// x counts to the north-east and y to the north-west, from the southern corner.
/// </summary>
internal static class Healpix
{
    public const int MaxOrder = 29;

    private const long FinestSide = 1L << MaxOrder;

    public static long PixelCount(int order) => 12L << (2 * order);

    /// <summary>The pixel that holds a valid position, given in degrees.</summary>
    public static long PixelOf(int order, double ra, double dec)
    {
        double quadrants = SkyPoint.WrapRa(ra) / 90;
        double z = double.SinPi(dec / 180);
        long face;
        long x;
        long y;
        if (Math.Abs(z) <= 2.0 / 3)
        {
            // In the belt, pixel edges are two families of straight lines in (RA, sin dec).
            long rising = (long)(FinestSide * (quadrants + 0.5 - (0.75 * z)));
            long falling = (long)(FinestSide * (quadrants + 0.5 + (0.75 * z)));
            long a = rising >> MaxOrder;
            long b = falling >> MaxOrder;
            face =
                a == b ? 4 + (a & 3)
                : a < b ? a & 3
                : 8 + (b & 3);
            x = falling % FinestSide;
            y = FinestSide - 1 - (rising % FinestSide);
        }
        else
        {
            // √(3(1 − |z|)), written with the polar distance so that it keeps its digits at the pole.
            double fromPole = FinestSide * Math.Sqrt(6) * double.SinPi((90 - Math.Abs(dec)) / 360);
            long quadrant = Math.Min((long)quadrants, 3);
            long east = Math.Min((long)((quadrants - quadrant) * fromPole), FinestSide - 1);
            long west = Math.Min((long)((1 - (quadrants - quadrant)) * fromPole), FinestSide - 1);
            (face, x, y) =
                z > 0 ? (quadrant, FinestSide - 1 - west, FinestSide - 1 - east) : (8 + quadrant, east, west);
        }

        long pixel = face;
        for (int bit = MaxOrder - 1; bit >= MaxOrder - order; bit--)
            pixel = (pixel << 2) | (((y >> bit) & 1) << 1) | ((x >> bit) & 1);
        return pixel;
    }

    /// <summary>The pixel of a coarser order that holds this one.</summary>
    public static long Ancestor(int order, long pixel, int coarserOrder) => pixel >> (2 * (order - coarserOrder));

    public static SkyPoint Centre(int order, long pixel)
    {
        long face = Ancestor(order, pixel, 0);
        long column = 0;
        long row = 0;
        for (int bit = 0; bit < order; bit++)
        {
            column |= ((pixel >> (2 * bit)) & 1) << bit;
            row |= ((pixel >> ((2 * bit) + 1)) & 1) << bit;
        }

        // In the HEALPix projection, with 45° as the unit, the poles are at heights ±2 and the belt is within ±1.
        double x = Math.ScaleB(column + 0.5, -order);
        double y = Math.ScaleB(row + 0.5, -order);
        double height = x + y - (face / 4);
        double faceRa = (90 * (face % 4)) + (face / 4 == 1 ? 0 : 45);
        if (Math.Abs(height) <= 1)
            return SkyPoint.FromDegrees(faceRa + (45 * (x - y)), 180 * double.AsinPi(height * 2 / 3));
        double fromPole = 2 - Math.Abs(height);
        double dec = 90 - (360 * double.AsinPi(fromPole / Math.Sqrt(6)));
        return SkyPoint.FromDegrees(faceRa + (45 * (x - y) / fromPole), Math.CopySign(dec, height));
    }

    /// <summary>
    /// An angle in radians that no point of a pixel exceeds from its centre. The most stretched pixels, at the rim of
    /// the polar caps, approach 1.069 / 2^order from below.
    /// </summary>
    public static double BoundingRadius(int order) => Math.ScaleB(1.08, -order);
}
