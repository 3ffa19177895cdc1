using MathNet.Numerics.Statistics;
using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

public class EstimateTests
{
    [Test]
    public void TheMeanOfEqualObjectsHasTheirStandardError()
    {
        double[] sums = [3, -1, 4, 1, 5];
        Estimate mean = Estimate.Mean([.. sums.Select(sum => (sum, 10))]);
        Assert.That(mean.Value, Is.EqualTo(sums.Mean() / 10).Within(1e-12));
        Assert.That(mean.Error, Is.EqualTo(sums.StandardDeviation() / Math.Sqrt(5) / 10).Within(1e-12));
    }

    [Test]
    public void AWidthsErrorIsItsScatterWhenObjectsAreResampled([Values(0, 0.5)] double ownSpread)
    {
        var random = new Random(1);
        float[] Star(double factor) =>
            [.. Enumerable.Range(0, 40).Select(_ => (float)(factor * SyntheticSurvey.Normal(random)))];
        float[][] stars =
        [
            .. Enumerable.Range(0, 200).Select(_ => Star(Math.Exp(ownSpread * SyntheticSurvey.Normal(random)))),
        ];
        double scatter = Enumerable
            .Range(0, 200)
            .Select(_ => Estimate.Width(random.GetItems(stars, stars.Length)).Value)
            .StandardDeviation();
        Assert.That(Estimate.Width(stars).Error, Is.EqualTo(scatter).Within(25).Percent);
    }

    [Test]
    public void APopulationsSpreadLeavesOutTheErrorsOfItsEstimates([Values(0, 0.3)] double spread)
    {
        var random = new Random(1);
        Estimate Star(double error) => new(2 + (double.Hypot(spread, error) * SyntheticSurvey.Normal(random)), error);
        var population = Population.Of([.. Enumerable.Range(0, 2000).Select(star => Star(star % 2 == 0 ? 0.1 : 0.4))]);
        Assert.That(population.Mean, Is.EqualTo(2).Within(0.03));
        Assert.That(population.Spread, Is.EqualTo(spread).Within(0.1 * spread));
    }
}
