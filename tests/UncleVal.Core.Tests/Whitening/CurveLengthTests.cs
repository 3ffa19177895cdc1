using UncleVal.Photometry;
using UncleVal.Statistics;
using UncleVal.Variability;
using UncleVal.Whitening;

namespace UncleVal.Core.Tests.Whitening;

/// <summary>The vectorised work on a curve against plain loops, at every length where its tail differs.</summary>
public class CurveLengthTests
{
    private static readonly int[] Lengths = [.. Enumerable.Range(2, 100), 255, 256, 257];

    [Test]
    public void SinglesAreWhitenedAsDoublesAre()
    {
        var random = new Random(1);
        foreach (int length in Lengths)
        {
            float[] err = [.. Enumerable.Range(0, length).Select(_ => 50 + (100 * random.NextSingle()))];
            float[] flux = [.. err.Select(sigma => 1e6f + (sigma * (float)SyntheticSurvey.Normal(random)))];
            float[] z = new float[length - 1];
            double[] plain = new double[length - 1];

            Whitener.Whiten<float>(flux, err, z);
            Whitener.Whiten<double>([.. flux], [.. err], plain);

            Assert.That(z, Is.EqualTo(plain).Within(1e-6), $"length {length}");
        }
    }

    [Test]
    public void ARankCountsTheSmallerValues()
    {
        var random = new Random(2);
        foreach (int length in Lengths)
        {
            float[] values = [.. Enumerable.Range(0, length).Select(_ => random.Next(-20, 20))];
            int[] ranks = new int[length];
            Median.Ranks(values, ranks);
            Assert.That(
                ranks,
                Is.EqualTo(values.Select(value => values.Count(other => other < value))),
                $"length {length}"
            );
        }
    }

    [Test]
    public void TheRankRatioIsThatOfItsFormula()
    {
        var random = new Random(3);
        foreach (double n in Lengths.Skip(2))
        {
            float[] ranks = [.. Enumerable.Range(0, (int)n)];
            random.Shuffle(ranks);
            double ratio = ranks.Zip(ranks[1..], (a, b) => Math.Pow(b - a, 2)).Sum() / (n * ((n * n) - 1) / 12);
            double variance = 4 * (n - 2) * ((5 * n * n) - (2 * n) - 9) / (5 * n * (n + 1) * Math.Pow(n - 1, 2));
            Assert.That(
                RankAutocorrelation.Of(ranks) / RankAutocorrelation.StandardError(n),
                Is.EqualTo((2 - ratio) / Math.Sqrt(variance)).Within(1e-9),
                $"length {n}"
            );
        }
    }

    [TestCase(float.NaN, 1)]
    [TestCase(float.NegativeInfinity, 1)]
    [TestCase(1, 0)]
    [TestCase(1, float.NaN)]
    [TestCase(1, float.PositiveInfinity)]
    public void AnUnusableMeasurementIsFoundAnywhere(float badFlux, float badErr)
    {
        foreach (
            (int length, int place) in Lengths
                .Take(35)
                .SelectMany(length => Enumerable.Range(0, length).Select(place => (length, place)))
        )
        {
            float[] flux = [.. Enumerable.Repeat(-3f, length)];
            float[] err = [.. Enumerable.Repeat(2f, length)];
            Assert.That(LightCurve.AreUsable(flux, err));
            flux[place] = badFlux;
            err[place] = badErr;
            Assert.That(LightCurve.AreUsable(flux, err), Is.False, $"place {place} of {length}");
        }
    }
}
