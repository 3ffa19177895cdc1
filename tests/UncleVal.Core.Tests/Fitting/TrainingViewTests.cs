using MathNet.Numerics.Statistics;
using UncleVal.Fitting;
using UncleVal.Photometry;

namespace UncleVal.Core.Tests.Fitting;

public class TrainingViewTests
{
    [Test]
    public void PartnersAreTheCurvesOwnFluxesWithNoneInItsPlace([Values(5, 6, 21)] int length)
    {
        LightCurve curve = new SyntheticField { Stars = 1, Visits = length }.Curves()[0];
        float[] own = curve.Flux.ToArray();
        float[] shown = new TrainingView([curve], StandIn.Partner).Fluxes(LightCurveColumns.Flux);
        Assert.That(shown, Is.EquivalentTo(own));
        Assert.That(shown.Zip(own, (a, b) => a == b), Is.All.False);
    }

    [TestCase(4, true)]
    [TestCase(20, false)]
    public void TheMedianStandsInForAShortCurveOrWhenAskedFor(int length, bool asksForPartners)
    {
        LightCurve[] curves = new SyntheticField { Stars = 3, Visits = length }.Curves();
        var view = new TrainingView(curves, asksForPartners ? StandIn.Partner : StandIn.Median);
        var medians = curves.SelectMany(curve => Enumerable.Repeat(curve.Flux.ToArray().Median(), length));
        Assert.That(view.Fluxes(LightCurveColumns.Flux), Is.EqualTo(medians).Within(1e-4).Percent);
    }

    [TestCase(true, 0.99, 1)]
    [TestCase(false, 0, 0.02)]
    public void ItIsSeenWhetherTheErrorsFollowTheFlux(bool follow, double low, double high) =>
        Assert.That(
            TrainingView.ShareExplainedByFlux(new SyntheticField { ErrorsFollowFlux = follow }.Curves()),
            Is.InRange(low, high)
        );

    [Test]
    public void EachBandsErrorsComeFromThePartnerOnlyIfTheyFollowTheFlux()
    {
        LightCurve[] following = new SyntheticField { ErrorsFollowFlux = true, Bands = ["g"] }.Curves();
        LightCurve[] independent = new SyntheticField { Bands = ["r"] }.Curves();
        float[] shown = new TrainingView([.. following, .. independent], StandIn.Partner).Errors();

        float[] partners = new TrainingView(following, StandIn.Partner).Fluxes(LightCurveColumns.FluxErr);
        Assert.That(shown[..partners.Length], Is.EqualTo(partners).Within(0.01).Percent);
        Assert.That(shown[partners.Length..], Is.EqualTo(independent.SelectMany(curve => curve.FluxErr.ToArray())));
    }

    [Test]
    public void ErrorsThatNeverChangeAreShownAsTheyAre()
    {
        LightCurve[] curves = new SyntheticField { Stars = 10 }.Curves();
        foreach (LightCurve curve in curves)
            curve.FluxErr.Fill(0.1f);
        Assert.That(new TrainingView(curves, StandIn.Partner).Errors(), Is.All.EqualTo(0.1f));
    }
}
