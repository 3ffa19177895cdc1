using UncleVal.Sky;

namespace UncleVal.Core.Tests.Sky;

public class SkyIndexTests
{
    [Test]
    public void AgreesWithBruteForce([Range(0, 5)] int place, [Values(0.01, 60)] double field)
    {
        var random = new Random(place);
        var centre = RandomSky.Places[place];
        var stars = Enumerable.Range(0, 600).Select(_ => random.Near(centre, field)).ToList();
        stars.AddRange([.. stars.Take(100), (double.NaN, 0)]);
        var index = new SkyIndex([.. stars.Select(s => s.Ra)], [.. stars.Select(s => s.Dec)]);
        double radius = field / 25;

        for (int i = 0; i < 200; i++)
        {
            var target = random.Near(centre, field);
            var (separation, row) = stars
                .Select((star, row) => (Separation: RandomSky.Haversine(star, target), row))
                .Where(match => match.Separation <= radius)
                .Order()
                .FirstOrDefault((double.NaN, -1));
            Assert.That(index.Nearest(target.Ra, target.Dec, radius * 3600, out double arcsec), Is.EqualTo(row));
            Assert.That(arcsec, Is.EqualTo(separation * 3600).Within(1e-6));
        }
    }

    [Test]
    public void NothingMatchesAnEmptyIndexOrAMissingPosition()
    {
        Assert.That(new SkyIndex([], []).Nearest(1, 1, 1e6, out _), Is.EqualTo(-1));
        Assert.That(new SkyIndex([1], [1]).Nearest(double.NaN, 1, 1e6, out _), Is.EqualTo(-1));
    }
}
