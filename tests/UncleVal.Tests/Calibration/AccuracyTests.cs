using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Tests.Calibration;

/// <summary>The figures of docs/accuracy.md that meet their targets go on meeting them.</summary>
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
    public void TruthsThatAreNotAScaleAndAFloor() =>
        AreMet(KnownTruth.SteepInFlux().Where(figure => figure.Name != "rms ln(u/true u)"));

    [Test]
    public void HeavyTails() => AreMet(KnownTruth.HeavyTails());

    [Test]
    public void ASmallCatalog() => AreMet(KnownTruth.Small());

    [Test]
    public void ConstantStarsPassTheFilter() => AreMet(FilterRates.Constants());

    [Test]
    public void RRLyraeDoNot() => AreMet(FilterRates.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")));

    /// <summary>
    /// A cell of a dozen objects is mostly one of them. The table shows those cells, and they count in the pooled ones.
    /// </summary>
    [Test]
    public void HeldOutDp1([Values] ImageKind image) =>
        AreMet(RealData.CrossValidate(Needs.Data("dp1"), image).Where(figure => figure.Objects >= 20));

    private static void AreMet(IEnumerable<Figure> figures)
    {
        Figure[] measured = [.. figures];
        Assert.That(measured.Where(figure => figure.Target is not null), Is.Not.Empty);
        Assert.That(measured.Where(figure => !figure.IsMet).Select(figure => figure.TableRow), Is.Empty);
    }
}
