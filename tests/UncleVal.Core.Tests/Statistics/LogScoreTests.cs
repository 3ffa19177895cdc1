using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Statistics;

public class LogScoreTests
{
    public enum Kind
    {
        Gaussian,
        Outliers,
        BrightStar,
        LargeAmplitude,
        OneTinyError,
        AbsurdErrors,
    }

    [Test]
    public void ItAgreesWithAPlainVersionInDoublePrecision([Values] Kind kind)
    {
        var random = new Random(1);
        foreach (int count in new[] { 2, 5, 7, 8, 9, 16, 31, 97, 256, 257, 700 })
        {
            (float[] flux, float[] sigma) = Curve(random, count, kind);
            float[] z = new float[count];
            double score = LogScore.Of(flux, sigma, z);

            double[] weights = RobustWeights(flux, sigma);
            (double Score, double Z)[] expected = [.. flux.Select((_, i) => Judge(flux, sigma, weights, i))];
            Assert.That(score / count, Is.EqualTo(expected.Average(point => point.Score)).Within(1e-4), $"{count}");
            for (int i = 0; i < count; i++)
            {
                double clamped = Math.Clamp(expected[i].Z, -1e15, 1e15);
                Assert.That(z[i], Is.EqualTo(clamped).Within(1e-3 * (1 + Math.Abs(clamped))), $"{i} of {count}");
            }
        }
    }

    /// <summary>Upper 0.1% points of χ², from published tables.</summary>
    [TestCase(1, 10.828)]
    [TestCase(4, 18.467)]
    [TestCase(29, 58.301)]
    [TestCase(100, 149.449)]
    [TestCase(1000, 1143.917)]
    public void TheChiSquaredLimitIsTheTextbooks(int degreesOfFreedom, double limit) =>
        Assert.That(ChiSquaredTest.Limit(degreesOfFreedom), Is.EqualTo(limit).Within(0.01).Percent);

    private static (float[] Flux, float[] Sigma) Curve(Random random, int count, Kind kind)
    {
        float[] sigma = [.. Enumerable.Range(0, count).Select(_ => 50 + (100 * random.NextSingle()))];
        double level = kind == Kind.BrightStar ? 3e7 : 1000;
        double Width() =>
            kind switch
            {
                Kind.Outliers when random.NextDouble() < 0.05 => 8,
                Kind.LargeAmplitude => 1e4,
                _ => 1,
            };
        float[] flux = Array.ConvertAll(sigma, error =>
            (float)(level + (Width() * error * SyntheticSurvey.Normal(random)))
        );
        if (kind == Kind.OneTinyError)
            sigma[count / 2] *= 1e-4f;
        if (kind == Kind.AbsurdErrors)
        {
            sigma[0] = 1e30f;
            sigma[1] = 1e-6f;
        }
        return (flux, sigma);
    }

    /// <summary>The weights of the fourth reweighting from the median.</summary>
    private static double[] RobustWeights(float[] flux, float[] sigma)
    {
        double[] sorted = [.. flux.Select(value => (double)value).Order()];
        double mean = (float)((sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2);
        double[] weights = new double[flux.Length];
        for (int round = 0; round < 4; round++)
        {
            for (int i = 0; i < flux.Length; i++)
            {
                double weight = Math.Pow(sigma[i], -2);
                weights[i] = 5 * weight / (4 + (weight * Math.Pow(flux[i] - mean, 2)));
            }
            mean = weights.Zip(flux, (weight, value) => weight * value).Sum() / weights.Sum();
        }
        return weights;
    }

    private static (double Score, double Z) Judge(float[] flux, float[] sigma, double[] robustWeights, int point)
    {
        int[] others = [.. Enumerable.Range(0, flux.Length).Where(i => i != point)];
        double mean = others.Sum(i => robustWeights[i] * flux[i]) / others.Sum(i => robustWeights[i]);
        double error = Math.Sqrt(Math.Pow(sigma[point], 2) + (1 / others.Sum(i => Math.Pow(sigma[i], -2))));
        double z = (flux[point] - mean) / error;
        return ((2.5 * Math.Log(1 + (Math.Pow(z / 0.9105, 2) / 4))) + Math.Log(error), z);
    }
}
