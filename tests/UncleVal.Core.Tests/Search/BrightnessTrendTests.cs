using MathNet.Numerics.Distributions;
using UncleVal.Search;

namespace UncleVal.Core.Tests.Search;

public class BrightnessTrendTests
{
    private const double Noise = 0.1;

    [Test]
    public void ARiseAmongTheBrightestIsFollowed()
    {
        BrightnessTrend trend = Fit(decade => 0.3 * Math.Max(0, decade - 2), seed: 1);

        Assert.That(trend.At(MathF.Pow(10, 3.5f)) - trend.At(10), Is.EqualTo(0.45).Within(0.06));
        Assert.That(trend.At(1e9f), Is.EqualTo(trend.At(1e4f)));
        Assert.That(trend.At(-5), Is.EqualTo(trend.At(1)));
    }

    [Test]
    public void NoiseAloneSeldomGivesATrend()
    {
        int flat = Enumerable.Range(1, 100).Count(seed => Fit(_ => 0.2, seed) == BrightnessTrend.Flat);

        Assert.That(flat, Is.GreaterThanOrEqualTo(88));
    }

    /// <summary>Fits 400 stars that span four decades of flux.</summary>
    private static BrightnessTrend Fit(Func<double, double> truth, int seed)
    {
        var random = new Random(seed);
        IEnumerable<double> decades = Enumerable.Range(0, 400).Select(star => star / 100.0);
        return BrightnessTrend.Fit(
            decades.Select(decade => ((float)Math.Pow(10, decade), (float)Normal.Sample(random, truth(decade), Noise)))
        );
    }
}
