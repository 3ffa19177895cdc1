using UncleVal.Benchmarks.Accuracy;
using static UncleVal.Tests.Calibration.AccuracyTests;

namespace UncleVal.Tests.Calibration;

/// <summary>The figures of docs/accuracy.md for detrending go on meeting their targets.</summary>
[Long]
public class DetrendingAndSearchTargetsTests
{
    [Test]
    public void DetrendingZtfBeatsThePublishedMethods() => AreMet(DetrendingTargets.Ztf());

    [Test]
    public void DetrendingIsNoWorseWhereVisitsHaveFewStars() =>
        AreMet(RealSurvey.Dp1.SelectMany(DetrendingTargets.AgainstCalibration));

    [Test]
    public void SignalsSurviveDetrending() => AreMet(DetrendingTargets.SignalsSurvive());
}
