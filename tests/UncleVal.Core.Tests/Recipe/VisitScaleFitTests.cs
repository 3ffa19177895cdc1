using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Recipe;

public class VisitScaleFitTests
{
    private static readonly SyntheticField Field = new()
    {
        Stars = 500,
        Visits = 60,
        VisitSpread = 0.2,
        Truth = (_, _) => 1,
    };

    [Test]
    public void VisitsThatDoNotDifferGetNoScales([Range(1, 5)] int seed) =>
        Assert.That(Fit((Field with { VisitSpread = 0, Seed = seed }).Curves()), Is.Null);

    [Test]
    public void NoisyStarsDoNotRaiseTheScalesOfTheVisitsThatTheyAreOn()
    {
        LightCurve[] noisy = (Field with { VisitSpread = 0, Seed = 2, Visits = 10, Truth = (_, _) => 3 }).Curves();
        Assert.That(Fit([.. (Field with { VisitSpread = 0 }).Curves(), .. noisy]), Is.Null);
    }

    [Test]
    public void TheWholeCatalogSharpensTheScalesOfASmallSample()
    {
        LightCurve[] all = Field.Curves();
        double ErrorOf(VisitScaleFit? fit) => (Field with { Seed = 2, Stars = 20 }).RmsLogError(fit!.Errors.Sigma);
        Assert.That(ErrorOf(Fit(all[..30])), Is.GreaterThan(0.1));
        Assert.That(ErrorOf(Fit(all[..30], new CurvesInMemory(all))), Is.LessThan(1.2 * ErrorOf(Fit(all))));
    }

    [Test]
    public void HeldOutScalesAreThoseOfAFitWithoutTheStar()
    {
        LightCurve[] curves = (Field with { Stars = 20, Visits = 300, VisitSpread = 0.3 }).Curves();
        VisitScaleFit with = Fit(curves)!;
        float[] without = Fit(curves[1..])!.Errors.VisitScalesOf(curves[0]);
        double DistanceOf(float[] scales) => scales.Zip(without, (a, b) => Math.Abs(Math.Log(a / b))).Average();
        Assert.That(
            DistanceOf(with.HeldOutScalesOf(curves[0])),
            Is.LessThan(0.3 * DistanceOf(with.Errors.VisitScalesOf(curves[0])))
        );
    }

    private static VisitScaleFit? Fit(LightCurve[] sample, ICurveSource? catalog = null)
    {
        var errors = new FittedErrors(new CurveSet(sample, Field.Bands).UnitModel());
        return VisitScaleFit.Run(errors, VisitFinder.Find(sample)!, sample, catalog);
    }
}
