using UncleVal.Photometry;
using UncleVal.Recipe;
using UncleVal.Statistics;

namespace UncleVal.Core.Tests.Recipe;

public class ValidationScoresTests
{
    private static readonly LightCurve[] Curves = new SyntheticField { Stars = 500, Truth = (_, _) => 1 }.Curves();

    [Test]
    public void OneObjectOrNoneProvesNothing([Values(0, 1)] int objects) =>
        Assert.That(Scores(Curves[..objects], 1).FairGainOver(Scores(Curves[..objects], 5)).Significance, Is.Zero);

    [Test]
    public void TheReportedGainIsTheFallInTheLogScore()
    {
        static double Total(float factor) =>
            Curves.Sum(curve => LogScore.Of(curve.Flux, Sigma(curve, factor), new float[curve.Count]));
        double expected = (Total(2) - Total(1)) / Curves.Sum(curve => curve.Count);
        Assert.That(Scores(Curves, 1).GainOver(Scores(Curves, 2)).Value, Is.EqualTo(expected).Within(1e-9));
    }

    [Test]
    public void ByTheFairGainTheTrueErrorsOfGaussianNoiseWin([Values(0.9f, 1.1f)] float factor) =>
        Assert.That(Scores(Curves, 1).FairGainOver(Scores(Curves, factor)).Significance, Is.GreaterThan(2));

    [Test]
    public void TheBandsOfAnObjectAreNotIndependentEvidence()
    {
        LightCurve[] twice = [.. Curves, .. Curves];
        Estimate once = Scores(Curves, 1).GainOver(Scores(Curves, 2));
        Assert.That(Scores(twice, 1).GainOver(Scores(twice, 2)).Error, Is.EqualTo(once.Error).Within(1e-12));
    }

    /// <summary>The scores of errors that are a multiple of the reported ones.</summary>
    internal static ValidationScores Scores(LightCurve[] curves, float factor) =>
        new(curves, curve => Sigma(curve, factor));

    private static float[] Sigma(LightCurve curve, float factor) =>
        Array.ConvertAll(curve.FluxErr.ToArray(), error => factor * error);
}
