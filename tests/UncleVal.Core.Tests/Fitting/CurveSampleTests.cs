using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Core.Tests.Fitting;

public class CurveSampleTests
{
    private const int Budget = 10_000;
    private static readonly string[] Columns = [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    /// <summary>One star in 200 is bright.</summary>
    private static readonly LightCurve[] Curves =
    [
        .. Enumerable.Range(0, 20_000).Select(id => Curve(id, id % 200 == 0 ? 17.5 : 24.5, 10)),
    ];

    [Test]
    public void StaysNearItsBudgetAndKeepsEveryBrightStar()
    {
        List<LightCurve> sample = Sample(Curves);
        Assert.That(sample.Sum(curve => curve.Count), Is.EqualTo(Budget).Within(10).Percent);
        Assert.That(sample.Count(curve => curve.Id.Number % 200 == 0), Is.EqualTo(100));
    }

    [Test]
    public void DependsOnTheSeedAndNotOnTheOrder()
    {
        LightCurve[] shuffled = [.. Curves];
        new Random(1).Shuffle(shuffled);
        Assert.That(Sample(shuffled).Select(curve => curve.Id), Is.EqualTo(Sample(Curves).Select(curve => curve.Id)));
        Assert.That(
            Sample(Curves, seed: 2).Select(curve => curve.Id),
            Is.Not.EqualTo(Sample(Curves).Select(curve => curve.Id))
        );
    }

    [Test]
    public void ASampleOfASampleStaysNearItsBudget([Values(0, 1, -1)] int seed)
    {
        var smaller = new CurveSample(Budget / 4, seed: null);
        Sample(Curves, seed).ForEach(smaller.Offer);
        Assert.That(smaller.Finish(Columns).Sum(curve => curve.Count), Is.EqualTo(Budget / 4).Within(20).Percent);
    }

    [Test]
    public void KeepsTheLongestOfRepeatedCurvesOnce() =>
        Assert.That(
            Sample([Curve(1, 20, 5), Curve(1, 20, 8), Curve(1, 20, 6)]).Select(curve => curve.Count),
            Is.EqualTo(new[] { 8 })
        );

    [Test]
    public void ThinsLongCurves() => Assert.That(Sample([Curve(1, 20, 1000)]).Single().Count, Is.InRange(50, 64));

    private static List<LightCurve> Sample(IEnumerable<LightCurve> curves, int seed = 1)
    {
        var sample = new CurveSample(Budget, seed);
        foreach (LightCurve curve in curves)
            sample.Offer(curve);
        return sample.Finish(Columns);
    }

    private static LightCurve Curve(long id, double magnitude, int count)
    {
        var curve = new LightCurve(Columns) { Id = new ObjectKey(id), Band = "r" };
        curve.Reset(count);
        curve.Flux.Fill((float)Magnitudes.ToFlux(magnitude));
        curve.FluxErr.Fill(100);
        return curve;
    }
}
