using UncleVal.Variability;

namespace UncleVal.Core.Tests.Variability;

public class RankAutocorrelationTests
{
    [TestCase(10)]
    [TestCase(60)]
    [TestCase(300)]
    public void IsStandardNormalForNoiseOfAnyDistribution(int length)
    {
        var random = new Random(length);
        double[] scores =
        [
            .. Enumerable
                .Range(0, 4000)
                .Select(_ =>
                    Significance([
                        .. Enumerable.Range(0, length).Select(_ => (float)Math.Tan(Math.PI * random.NextDouble())),
                    ])
                ),
        ];
        Assert.That(scores.Average(), Is.EqualTo(0).Within(0.05));
        Assert.That(scores.Average(z => z * z), Is.EqualTo(1).Within(0.07));
    }

    [Test]
    public void IsLargeForASlowWave() =>
        Assert.That(Significance([.. Enumerable.Range(0, 40).Select(i => MathF.Sin(i / 4f))]), Is.GreaterThan(5));

    [Test]
    public void IsZeroWhenAllValuesAreEqual() => Assert.That(Significance(new float[20]), Is.Zero);

    [Test]
    public void IsNotMeasuredForThreeValues() => Assert.That(RankAutocorrelation.EstimateOf([1, 2, 3]).Value, Is.NaN);

    private static double Significance(float[] values) => RankAutocorrelation.EstimateOf(values).Significance;
}
