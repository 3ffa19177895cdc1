using UncleVal.Tests.Training;

namespace UncleVal.Tests.Calibration;

public sealed class SummaryFiguresTests
{
    private static readonly UncleCalibrateOptions Quick = new()
    {
        HiddenSizes = [],
        MaxSteps = 1,
        VisitScales = false,
    };

    [Test]
    public void TheSummaryTellsWhatUDependsOn()
    {
        // ln(seeing) has a spread of 0.2, and the floor of 2% doubles the error at a signal-to-noise ratio of 87.
        static double Truth(Conditions at) => double.Hypot(Math.Sqrt(at.Seeing), 0.02 * at.SignalToNoise);
        var survey = new SyntheticSurvey
        {
            Objects = 400,
            Epochs = 16,
            Truth = Truth,
        };

        TrainingSummary summary = Quick.Fit(survey.Generate().View()).Summary;

        Assert.That(summary.FeatureEffects[LightCurveColumns.Seeing], Is.EqualTo(0.1).Within(0.03));
        Assert.That(summary.FeatureEffects[LightCurveColumns.SkyBg], Is.LessThan(0.02));
        ErrorFactor green = summary.ErrorFactors.Single(factor => factor.Band == "g");
        Assert.That(green.FaintValue, Is.EqualTo(1.02).Within(0.06));
        Assert.That(green.BrightValue, Is.GreaterThan(2));
        Assert.That(green.BrightMagnitude, Is.LessThan(green.FaintMagnitude - 3));
        Assert.That(summary.Warnings, Is.Empty);
    }

    [Test]
    public void OneBandThatNoSurveyWouldHaveGetsAWarning()
    {
        var survey = new SyntheticSurvey
        {
            Objects = 60,
            Epochs = 12,
            Truth = at => at.Band == 2 ? 0.001 : 1,
        };
        TrainingSummary summary = Quick.Fit(survey.Generate().View()).Summary;
        Assert.That(summary.Warnings, Has.One.StartsWith("The typical u in r is 0.00"));
    }
}
