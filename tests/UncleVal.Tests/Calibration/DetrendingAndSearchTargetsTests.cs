using UncleVal.Benchmarks.Accuracy;
using static UncleVal.Tests.Calibration.AccuracyTests;

namespace UncleVal.Tests.Calibration;

/// <summary>The figures of docs/accuracy.md for detrending and for the search go on meeting their targets.</summary>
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

    /// <summary>At 30 and at 1,000 epochs, the seed is that of the worst of the benchmark's six fields.</summary>
    [TestCase(10, 20_000, 1)]
    [TestCase(30, 10_000, 3)]
    [TestCase(1000, 3000, 1)]
    public void PValuesMeanWhatTheySay(int epochs, int objects, int seed) =>
        AreMet(SearchTargets.Simulated(epochs, objects, seed));

    [Test]
    public void SinusoidsInRealNoiseAreRecovered() =>
        AreMet(SearchTargets.Injected(RealSurvey.ZtfDr19, Signal.Sinusoid, seeds: 3));

    [Test]
    public void SoAreThoseAmongCatalinasNoisyObjects() =>
        AreMet(SearchTargets.Injected(RealSurvey.Catalina, Signal.Sinusoid, seeds: 2));

    [Test]
    public void RRLyraeAmongConstantStarsAreListed() =>
        AreMet(SearchTargets.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")).Take(1));
}
