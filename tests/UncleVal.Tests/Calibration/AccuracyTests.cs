using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Tests.Calibration;

/// <summary>The figures of docs/accuracy.md go on meeting their targets, and one that misses gets no worse.</summary>
[Long]
public class AccuracyTests
{
    [Test]
    public void ASurveyLikeDp1() => AreMet(KnownTruth.LikeDp1());

    [Test]
    public void OutliersAndVariables() => AreMet(KnownTruth.Dirty());

    [Test]
    public void InteractingFeatures() => AreMet(KnownTruth.Interacting());

    [Test]
    public void OverestimatedErrors() => AreMet(KnownTruth.Overestimated());

    [Test]
    public void ErrorsThatAreAlreadyRight() => AreMet(KnownTruth.AlreadyRight());

    [Test]
    public void TruthsThatAreSteepInFluxMissTheirTargetByNoMoreThanToday() => AreMet(KnownTruth.SteepInFlux());

    [Test]
    public void ARippleAcrossTwoFeaturesMissesItsTargetByNoMoreThanToday() => AreMet(KnownTruth.Rippled());

    [Test]
    public void HeavyTails() => AreMet(KnownTruth.HeavyTails());

    [Test]
    public void ASmallCatalog() => AreMet(KnownTruth.Small());

    [Test]
    public void ConstantStarsPassTheFilter() => AreMet(FilterRates.Constants());

    [Test]
    public void RRLyraeDoNot() => AreMet(FilterRates.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")));

    [TestCaseSource(nameof(Surveys))]
    public void HeldOutObjectsOfARealSurvey(string name) =>
        AreMet(SurveyTargets.Of(RealSurvey.All.Single(survey => survey.Name == name)));

    [TestCaseSource(nameof(SurveysWithAMiss))]
    public void ARealSurveyMissesItsTargetByNoMoreThanToday(string name) => HeldOutObjectsOfARealSurvey(name);

    /// <summary>OGLE is four times the size of any other, and is left to the benchmark.</summary>
    private static IEnumerable<string> Surveys() =>
        RealSurvey.All.Select(survey => survey.Name).Except([RealSurvey.Ogle.Name, .. SurveysWithAMiss()]);

    private static string[] SurveysWithAMiss() =>
        [RealSurvey.ZtfDr7.Name, RealSurvey.Dp1[0].Name, RealSurvey.Dp1[1].Name];

    internal static void AreMet(IEnumerable<Figure> figures)
    {
        Figure[] measured = [.. figures];
        Assert.That(measured.Where(figure => figure.Target is not null), Is.Not.Empty);
        Assert.That(measured.Where(figure => !figure.Holds).Select(figure => figure.TableRow), Is.Empty);
    }
}
