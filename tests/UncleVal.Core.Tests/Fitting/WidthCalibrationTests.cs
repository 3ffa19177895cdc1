using MathNet.Numerics.Statistics;
using UncleVal.Fitting;
using UncleVal.Models;
using UncleVal.Photometry;

namespace UncleVal.Core.Tests.Fitting;

public class WidthCalibrationTests
{
    [Test]
    public void ACurveGivesTheModelTheHeightsOfItsTerms()
    {
        CurveSet curves = new SyntheticField { Stars = 100, Bands = ["g", "r"] }.Set(StandIn.Median);
        Model model = curves.UnitModel();
        var curve = new WidthCurve(model, curves);
        var random = new Random(1);
        double[] heights = [.. Enumerable.Range(0, curve.TermCount).Select(_ => 0.2 * (random.NextDouble() - 0.5))];

        float[] u = curves.Evaluate(curve.ToLinearTerm(heights).ApplyTo(model).Formula.U)[0];
        for (int c = 0; c < curves.Curves.Count; c++)
        {
            double expected = curve.At(c).Sum(entry => heights[entry.Term] * entry.Value);
            Assert.That(Math.Log(u[curves.Offsets[c]]), Is.EqualTo(expected).Within(1e-4));
        }
    }

    [TestCase(1, 8)]
    [TestCase(2, 24)]
    [TestCase(13, 21)]
    public void BandsHaveCurvesOfTheirOwnUnlessThereAreOneOrVeryMany(int bands, int terms)
    {
        string[] names = [.. Enumerable.Range(0, bands).Select(band => $"band {band}")];
        CurveSet curves = new SyntheticField { Stars = 50, Bands = names }.Set(StandIn.Median);
        Assert.That(new WidthCurve(curves.UnitModel(), curves).TermCount, Is.EqualTo(terms));
    }

    [Test]
    public void AWidthThatRisesInOneBandAndFallsInAnotherIsPutRight([Values] bool errorsFollowFlux)
    {
        var field = new SyntheticField
        {
            Stars = 1500,
            Bands = ["g", "r"],
            ErrorsFollowFlux = errorsFollowFlux,
            Truth = (band, magnitude) => band == "g" ? 1 + (0.08 * (magnitude - 17)) : 1.2 - (0.06 * (magnitude - 17)),
        };
        Model calibrated = Calibrate(field);
        Assert.That((field with { Seed = 2 }).RmsLogError(new FittedErrors(calibrated).Sigma), Is.LessThan(0.035));
    }

    [Test]
    public void AWidthThatIsWrongByOneFactorSeldomGetsMoreThanThatFactor([Values(3, 20)] int length)
    {
        var field = new SyntheticField
        {
            Stars = 4000 / length,
            Visits = length,
            Bands = ["g", "r"],
        };
        LinearTerm TermOf(int seed) => LinearTerm.Of(Calibrate(field with { Seed = seed }));
        LinearTerm[] terms = [.. Enumerable.Range(1, 20).Select(TermOf)];
        Assert.That(terms.Count(term => term.Values.Length > 1), Is.LessThanOrEqualTo(1));
        Assert.That(terms.Select(term => Math.Exp(term.Values[0])).Median(), Is.EqualTo(1.3).Within(2).Percent);
    }

    /// <summary>Their fluxes differ only by noise, and a u that followed it would hide a flare.</summary>
    [Test]
    public void StarsOfOneBrightnessGetOneFactor([Values(1, 100)] float flux)
    {
        var random = new Random(1);
        LightCurve[] stars = new SyntheticField { Stars = 4400, Visits = 9 }.Curves();
        foreach (LightCurve star in stars)
        {
            star.FluxErr.Fill(0.5f);
            foreach (ref float measured in star.Flux)
                measured = flux + (float)(0.7 * SyntheticSurvey.Normal(random));
        }
        var curves = new CurveSet(stars, ["r"]);
        Model calibrated = WidthCalibration.Run(curves.UnitModel(), curves);
        Assert.That(curves.Score(calibrated.Formula.U)[0], Is.All.EqualTo(1.4).Within(5).Percent);
    }

    [Test]
    public void ScalesThatAreGivenAreNotLearnedAgain()
    {
        CurveSet curves = new SyntheticField { Stars = 1000 }.Set();
        Model calibrated = WidthCalibration.Run(
            curves.UnitModel(),
            curves.WithScales(curve => [.. Enumerable.Repeat(1.3f, curve.Count)])
        );
        Assert.That(curves.Score(calibrated.Formula.U)[0], Is.All.EqualTo(1).Within(0.02));
    }

    private static Model Calibrate(SyntheticField field) =>
        WidthCalibration.Run(field.Set().UnitModel(), field.Set(StandIn.Median));
}
