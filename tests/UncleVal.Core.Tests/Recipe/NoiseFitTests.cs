using UncleVal.Fitting;
using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Visits;

namespace UncleVal.Core.Tests.Recipe;

public class NoiseFitTests
{
    private static readonly SyntheticField WithVisits = new()
    {
        Stars = 500,
        Visits = 60,
        VisitSpread = 0.2,
        Truth = (_, _) => 1,
    };

    [Test]
    public void AScaleIsRecoveredHoweverWrongTheErrorsAre([Values(0.01, 1, 200)] double u) =>
        Assert.That(ErrorOnOtherStars(new SyntheticField { Stars = 1500, Truth = (_, _) => u }), Is.LessThan(0.03));

    [Test]
    public void AScaleAndAFloorAreFound()
    {
        var field = new SyntheticField
        {
            Stars = 1200,
            Bands = ["g", "r"],
            Truth = (band, magnitude) =>
                double.Hypot(band == "g" ? 1.5 : 1.2, 4 * Math.Pow(10, -0.2 * (magnitude - 17))),
        };
        Assert.That(ErrorOnOtherStars(field), Is.LessThan(0.03));
    }

    [Test]
    public void AFactorThatFallsWithBrightnessIsFollowed()
    {
        var field = new SyntheticField
        {
            Stars = 4000,
            Truth = (_, magnitude) => 0.7 + (0.6 / (1 + Math.Exp(20.5 - magnitude))),
        };
        Assert.That(ErrorOnOtherStars(field), Is.LessThan(0.03));
    }

    [Test]
    public void AConstantFactorGetsNoFloor()
    {
        var field = new SyntheticField { Stars = 2000 };
        Assert.That(LinearTerm.Of(Fit(field.Curves()).Model).HasFloor, Is.False);
        Assert.That(ErrorOnOtherStars(field), Is.LessThan(0.015));
    }

    [Test]
    public void AFewStarsThatAreFarNoisierThanTheirPeersDoNotMoveTheLaw()
    {
        var field = new SyntheticField { Stars = 1000 };
        LightCurve[] wild = (field with { Stars = 100, Seed = 3, Truth = (_, _) => 30 }).Curves();
        Assert.That(field.RmsLogError(Fit([.. field.Curves(), .. wild]).Sigma), Is.LessThan(0.03));
    }

    [Test]
    public void VisitsThatDoNotDifferGetNoScales([Range(1, 5)] int seed) =>
        Assert.That(Fit((WithVisits with { VisitSpread = 0, Seed = seed }).Curves()).Visits, Is.Null);

    [Test]
    public void NoisyStarsDoNotRaiseTheScalesOfTheVisitsThatTheyAreOn()
    {
        SyntheticField even = WithVisits with { VisitSpread = 0 };
        LightCurve[] noisy = (even with { Seed = 2, Visits = 10, Truth = (_, _) => 3 }).Curves();
        Assert.That(Fit([.. even.Curves(), .. noisy]).Visits, Is.Null);
    }

    [Test]
    public void TheWholeCatalogSharpensTheScalesOfASmallSample()
    {
        LightCurve[] all = WithVisits.Curves();
        double ErrorOf(FittedErrors errors) => (WithVisits with { Seed = 2, Stars = 20 }).RmsLogError(errors.Sigma);
        Assert.That(ErrorOf(Fit(all[..30])), Is.GreaterThan(0.1));
        Assert.That(ErrorOf(Fit(all[..30], new CurvesInMemory(all))), Is.LessThan(0.07));
    }

    [Test]
    public void HeldOutScalesAreThoseOfAFitWithoutTheStar()
    {
        LightCurve[] curves = (WithVisits with { Stars = 20, Visits = 300, VisitSpread = 0.3 }).Curves();
        var noise = new SquareNoise(Slope: 1.1f, Variance: 1);
        (VisitScaleFit Fit, FittedErrors Errors) Scales(LightCurve[] some)
        {
            var fit = new VisitScaleFit(VisitFinder.Find(some)!);
            var errors = new FittedErrors(new CurveSet(some, WithVisits.Bands).UnitModel());
            for (int step = 0; step < 4; step++)
                errors = fit.Step(errors, new CurvesInMemory(some), noise);
            return (fit, errors);
        }

        (VisitScaleFit with, FittedErrors errors) = Scales(curves);
        float[] without = Scales(curves[1..]).Errors.VisitScalesOf(curves[0]);
        double DistanceOf(float[] scales) => scales.Zip(without, (a, b) => Math.Abs(Math.Log(a / b))).Average();
        Assert.That(
            DistanceOf(with.HeldOutScalesOf(curves[0], errors, noise)),
            Is.LessThan(0.3 * DistanceOf(errors.VisitScalesOf(curves[0])))
        );
    }

    private static double ErrorOnOtherStars(SyntheticField field) =>
        (field with { Seed = 2 }).RmsLogError(Fit(field.Curves()).Sigma);

    private static FittedErrors Fit(LightCurve[] sample, ICurveSource? catalog = null)
    {
        var curves = new CurveSet(sample, [.. sample.Select(curve => curve.Band).Distinct()], StandIn.Partner);
        return new NoiseFit(curves.UnitModel(), sample) { Visits = VisitFinder.Find(sample), Catalog = catalog }.Run();
    }
}
