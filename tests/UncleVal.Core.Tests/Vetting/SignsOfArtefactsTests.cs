using UncleVal.Photometry;
using UncleVal.Splits;
using UncleVal.Vetting;

namespace UncleVal.Core.Tests.Vetting;

public class SignsOfArtefactsTests
{
    [TestCase(2.0)]
    [TestCase(9.0)]
    public void TheRadiusOfBlendsIsWhereTheCandidatesStopCrowding(double radius)
    {
        var random = new Random(1);
        (Surroundings, bool) Make(int _)
        {
            float arcsec = (float)(40 * Math.Sqrt(random.NextDouble()));
            return (
                Surroundings.Empty with
                {
                    BlendArcsec = arcsec,
                },
                random.NextDouble() < (arcsec < radius ? 0.4 : 0.01)
            );
        }

        SuspectLimits limits = SuspectLimits.Learn([.. Enumerable.Range(0, 20_000).Select(Make)]);

        Assert.That(limits.BlendArcsec, Is.EqualTo(radius).Within(25).Percent);
    }

    [Test]
    public void CandidatesThatDoNotCrowdSeldomGiveALimit()
    {
        var random = new Random(1);
        float Limit(int _) =>
            Crowding.Limit(
                Enumerable.Range(0, 1000).Select(rank => ((float)rank, random.NextDouble() < 0.02)),
                0.02,
                0.06
            );

        Assert.That(Enumerable.Range(0, 300).Select(Limit).Count(float.IsFinite), Is.LessThanOrEqualTo(3));
    }

    [TestCase(13, 13)]
    [TestCase(0, float.NegativeInfinity)]
    public void SaturationIsWhereTheScatterOfBrightStarsRisesAgain(double saturation, float expected)
    {
        var random = new Random(1);
        Source Make(int _)
        {
            double magnitude = 11 + (9 * random.NextDouble());
            double usual = double.Hypot(0.01, Math.Pow(10, 0.4 * (magnitude - 22)));
            double scatter = usual * (0.8 + (0.4 * random.NextDouble())) * (magnitude < saturation ? 4 : 1);
            return new Source(default, "V", 0, 0, 50, (float)Magnitudes.ToFlux(magnitude), (float)scatter);
        }

        Assert.That(Saturation.Limit(Enumerable.Range(0, 1000).Select(Make)), Is.EqualTo(expected).Within(0.05));
    }

    [Test]
    public void AStarIsSparseOnlyIfFainterNeighboursAreSeenMoreOften()
    {
        Neighbour[] Around(float flux) =>
            [.. Enumerable.Range(1, 8).Select(i => new Neighbour(Star(i, 0, 40, flux), 10 * i))];

        Assert.That(Surroundings.Of(Star(0, 0, 10, 100), Around(flux: 50)).SeenShare, Is.EqualTo(0.25));
        Assert.That(
            Surroundings.Of(Star(0, 0, 10, 100), Around(flux: 500)).SeenShare,
            Is.EqualTo(float.PositiveInfinity)
        );
    }

    [Test]
    public void ARowOfCloseStarsIsNotJoinedIntoOne()
    {
        Source[] row = [Star(1, -1, 5), Star(2, 0, 30), Star(3, 1, 5), Star(4, 2, 5), Star(5, 9, 5)];

        var joined = PositionJoin
            .Of(row, radiusArcsec: 1.5)
            .ToDictionary(ids => ids.Key.Number, ids => ids.Value.Number);

        Assert.That(
            joined,
            Is.EquivalentTo(
                new Dictionary<long, long>
                {
                    [1] = 2,
                    [2] = 2,
                    [3] = 2,
                }
            )
        );
    }

    [Test]
    public void TheNearestSourcesAreThoseOfAFullSearch()
    {
        var random = new Random(1);
        Source[] stars = [.. Enumerable.Range(1, 500).Select(id => Star(id, (400 * random.NextDouble()) - 200, 5))];
        double Arcsec(Source star) => Math.Abs(Math.IEEERemainder(star.Ra - stars[0].Ra, 360)) * 3600;

        Neighbour[] found = new SourceMap(stars).Around(stars[0], 20);

        Assert.That(
            found.Select(other => other.Arcsec),
            Is.EqualTo(stars[1..].Select(Arcsec).Order().Take(20)).Within(1e-6)
        );
    }

    [Test]
    public void CurvesThatShareAFaultAreInStepButTwoSlowVariablesAreNot()
    {
        var random = new Random(1);
        float[] White() => [.. Enumerable.Range(0, 50).Select(_ => random.NextSingle() - 0.5f)];
        LightCurve Curve(IEnumerable<float> signal, float[]? seeing = null)
        {
            var curve = new LightCurve(["Flux", "FluxErr", LightCurveColumns.Seeing]) { HasTimes = true };
            curve.Reset(50);
            signal.Zip(White(), (value, noise) => value + (0.3f * noise)).ToArray().CopyTo(curve.Flux);
            (seeing ?? White()).CopyTo(curve.Column(2));
            Enumerable.Range(0, 50).Select(day => day + (1e-4 * random.NextDouble())).ToArray().CopyTo(curve.Mjd);
            return curve;
        }
        float[] fault = White();
        float[] slow = [.. Enumerable.Range(0, 50).Select(day => 0.05f * day)];

        Assert.That(InStep.WithCurve(Curve(fault), Curve(fault.Select(value => -value))), Is.True);
        Assert.That(InStep.WithSeeing(Curve(fault, seeing: fault)), Is.True);
        Assert.That(InStep.WithSeeing(Curve(fault)), Is.False);
        Assert.That(Enumerable.Range(0, 200).Count(_ => InStep.WithCurve(Curve(slow), Curve(slow))), Is.Zero);
    }

    /// <summary>A star on the equator, near the seam at RA 0.</summary>
    private static Source Star(long id, double arcsec, int count, float flux = 100) =>
        new(new ObjectKey(id), "g", (360 + (arcsec / 3600)) % 360, 0, count, flux, 0.01f);
}
