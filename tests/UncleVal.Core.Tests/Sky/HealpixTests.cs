using System.Globalization;
using UncleVal.Sky;

namespace UncleVal.Core.Tests.Sky;

public class HealpixTests
{
    [Test]
    public void MatchesIndependentValuesAtEveryOrder()
    {
        foreach (var place in Expected.Cases("healpix"))
        {
            long finest = long.Parse(place.GetProperty("order29").GetString()!, CultureInfo.InvariantCulture);
            for (int order = 0; order <= Healpix.MaxOrder; order++)
            {
                Assert.That(
                    Healpix.PixelOf(order, place.Number("ra"), place.Number("dec")),
                    Is.EqualTo(Healpix.Ancestor(29, finest, order))
                );
            }
        }
    }

    [Test]
    public void ACentreLiesInItsPixel([Values(0, 1, 4, 15, 29)] int order)
    {
        var random = new Random(order);
        for (int i = 0; i < 2000; i++)
        {
            long pixel = random.NextInt64(Healpix.PixelCount(order));
            SkyPoint centre = Healpix.Centre(order, pixel);
            Assert.That(Healpix.PixelOf(order, centre.Ra, centre.Dec), Is.EqualTo(pixel));
        }
    }

    [Test]
    public void TheBoundingRadiusIsSafeAndTight([Values(0, 2, 7, 20, 29)] int order)
    {
        var random = new Random(order);
        double farthest = Enumerable
            .Range(0, 60_000)
            .Select(i =>
                i % 2 == 0 ? random.Anywhere() : random.Near(RandomSky.Places[i / 2 % 6], Math.ScaleB(100, -order))
            )
            .Concat([(0, 90), (0, -90), (360, 0), (-1e-20, 0), (45, 0)])
            .Max(p =>
                Healpix
                    .Centre(order, Healpix.PixelOf(order, p.Item1, p.Item2))
                    .AngleTo(SkyPoint.FromDegrees(p.Item1, p.Item2))
            );
        Assert.That(farthest / Healpix.BoundingRadius(order), Is.InRange(0.75, 1));
    }
}
