using UncleVal.Sky;

namespace UncleVal.Core.Tests.Sky;

public class SkyRegionTests
{
    private static readonly (double X, double Y)[] Horseshoe =
    [
        (-1, -1),
        (1, -1),
        (1, 1),
        (0.5, 1),
        (0.5, -0.5),
        (-0.5, -0.5),
        (-0.5, 1),
        (-1, 1),
    ];

    [Test]
    public void AConeAgreesWithTheHaversineFormula([Range(0, 5)] int place, [Values(1e-4, 1, 100)] double radius)
    {
        var random = new Random(place);
        var centre = RandomSky.Places[place];
        SkyRegion cone = SkyRegion.Cone(centre.Ra, centre.Dec, radius * 3600);
        var points = Enumerable.Range(0, 1000).Select(_ => random.Near(centre, 1.5 * radius)).ToArray();
        Assert.That(
            points.Select(p => cone.Contains(p.Ra, p.Dec)),
            Is.EqualTo(points.Select(p => RandomSky.Haversine(p, centre) <= radius))
        );
    }

    [Test]
    public void ANonConvexPolygonAgreesWithItsPlaneProjection(
        [Range(0, 5)] int place,
        [Values(1e-6, 0.02, 3)] double size,
        [Values] bool reversed
    )
    {
        var random = new Random(place);
        var centre = RandomSky.Places[place];
        SkyRegion polygon = HorseshoeAt(centre, reversed ? -size : size, size);
        for (int i = 0; i < 500; i++)
        {
            double x = (3 * random.NextDouble()) - 1.5;
            double y = (3 * random.NextDouble()) - 1.5;
            var (ra, dec) = RandomSky.FromPlane(centre, x * size, y * size);
            Assert.That(
                polygon.Contains(ra, dec),
                Is.EqualTo(Math.Abs(x) < 1 && Math.Abs(y) < 1 && (Math.Abs(x) > 0.5 || y < -0.5))
            );
            Assert.That(polygon.Contains(ra + 180, -dec), Is.False);
        }
    }

    [TestCase(355, 0, true)]
    [TestCase(-5, 0, true)]
    [TestCase(10, -5, true)]
    [TestCase(10.001, 0, false)]
    [TestCase(180, 0, false)]
    [TestCase(180, 90, true)]
    [TestCase(0, -5.001, false)]
    [TestCase(double.NaN, 90, false)]
    public void ABoxCrossesRaZeroAndHoldsItsEdges(double ra, double dec, bool inside) =>
        Assert.That(SkyRegion.Box(350, 10, -5, 90).Contains(ra, dec), Is.EqualTo(inside));

    [Test]
    public void APolygonHoldsItsCornersAndMayRepeatTheFirst()
    {
        (double Ra, double Dec)[] corners = [(0, 80), (120, 80), (240, 80), (360, 80)];
        SkyRegion cap = SkyRegion.Polygon(corners);
        Assert.That(corners.Append((33, 90)).Select(c => cap.Contains(c.Item1, c.Item2)), Is.All.True);
        Assert.That(cap.Contains(60, 81), Is.False);
    }

    [Test]
    public void PruningKeepsEveryPixelWithAPointAndDropsTheDistantOnes([Range(0, 5)] int place, [Range(0, 3)] int shape)
    {
        const int Order = 3;
        var random = new Random(place);
        var centre = RandomSky.Places[place];
        double south = Math.Max(centre.Dec - 9, -90);
        double north = Math.Min(centre.Dec + 9, 90);
        SkyRegion region = shape switch
        {
            0 => SkyRegion.Cone(centre.Ra, centre.Dec, 12 * 3600),
            1 => SkyRegion.Box(centre.Ra - 11, centre.Ra + 11, south, north),
            2 => SkyRegion.Box(0, 360, south, north),
            _ => HorseshoeAt(centre, 0.2, 0.2),
        };
        var inside = Enumerable
            .Range(0, 30_000)
            .Select(i => shape == 2 ? random.Anywhere() : random.Near(centre, 18))
            .Where(p => region.Contains(p.Ra, p.Dec))
            .ToArray();
        long[] kept =
        [
            .. Enumerable.Range(0, (int)Healpix.PixelCount(Order)).Where(pixel => region.MayOverlap(Order, pixel)),
        ];
        var occupied = inside.Select(p => Healpix.PixelOf(Order, p.Ra, p.Dec)).ToHashSet();

        Assert.That(kept, Is.SupersetOf(occupied));

        // Random points miss the pixels that the region only clips, so those must instead come within 2° of a point.
        SkyPoint[] points = [.. inside.Select(p => SkyPoint.FromDegrees(p.Ra, p.Dec))];
        double near = double.CosPi(2.0 / 180);
        foreach (long pixel in kept.Except(occupied))
        {
            var parts = Enumerable.Range(0, 256).Select(part => Healpix.Centre(Order + 4, (256 * pixel) + part));
            Assert.That(parts.Any(part => points.Any(point => point.Dot(part) > near)), $"pixel {pixel}");
        }
        Assert.That(inside.Take(200).Select(p => region.MayOverlap(20, Healpix.PixelOf(20, p.Ra, p.Dec))), Is.All.True);
    }

    [Test]
    public void AConeJustOutsideAPixelNeedsAMarginToReachIt()
    {
        // RA 90 divides the northern base pixels 0 and 1, and the cone stops 0.4° short of it.
        SkyRegion cone = SkyRegion.Cone(91, 60, 360);
        Assert.That(
            (cone.MayOverlap(0, 1), cone.MayOverlap(0, 0), cone.MayOverlap(0, 0, marginArcsec: 1500)),
            Is.EqualTo((true, false, true))
        );
    }

    [Test]
    public void ImpossibleShapesAreRefused()
    {
        Func<SkyRegion>[] shapes =
        [
            () => SkyRegion.Cone(10, 91, 1),
            () => SkyRegion.Cone(10, 0, 0),
            () => SkyRegion.Cone(double.NaN, 0, 1),
            () => SkyRegion.Box(0, 10, 5, -5),
            () => SkyRegion.Box(10, 10, 0, 1),
            () => SkyRegion.Polygon((0, 0), (1, 1), (0, 0)),
            () => SkyRegion.Polygon((0, 0), (1, 0), (2, 0)),
            () => SkyRegion.Polygon((0, 0), (180, 0), (90, 45)),
            () => SkyRegion.Polygon((0, 0), (1, 1), (1, 0), (0, 1)),
            () => SkyRegion.Polygon((0, 1), (1, 0), (1, 1), (0, 0)),
        ];
        foreach (Func<SkyRegion> shape in shapes)
            Assert.That(() => shape(), Throws.ArgumentException);
    }

    private static SkyRegion HorseshoeAt((double, double) centre, double width, double height) =>
        SkyRegion.Polygon(Horseshoe.Select(corner => RandomSky.FromPlane(centre, corner.X * width, corner.Y * height)));
}
