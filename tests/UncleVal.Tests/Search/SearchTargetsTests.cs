using UncleVal.Benchmarks.Accuracy;
using static UncleVal.Tests.Calibration.AccuracyTests;

namespace UncleVal.Tests.Search;

/// <summary>
/// The figures of docs/accuracy.md for the search go on meeting their targets. Periods take most of the time, and are
/// left out wherever the target is met without them.
/// </summary>
[Long]
public class SearchTargetsTests
{
    [Test]
    public void TransientsAreDatedAndTheirBaselinesAreQuiet() => AreMet(KnownSignals.Transients(findsPeriods: false));

    [Test]
    public void MicrolensingEventsAreDated() => AreMet(KnownSignals.Microlensing(findsPeriods: false));

    [Test]
    public void QuasarsAloneInAFileAreStochastic() => AreMet(KnownSignals.Quasars(findsPeriods: false));

    [Test]
    public void PValuesAndTheFalseDiscoveryRateMeanWhatTheySay() =>
        AreMet(SearchTargets.Simulated(epochs: 30, objects: 5000, seeds: 4, findsPeriods: false));

    [Test]
    public void SoTheyDoWithNoiseThatANightShares() =>
        AreMet(SearchTargets.WithNightNoise(objects: 2000, seeds: 4, findsPeriods: false));

    [Test]
    public void SignalsThatCouldPassForNoiseAreListed() =>
        AreMet([PlantedSignals.Drifts(500), PlantedSignals.WholeRange(500), PlantedSignals.LoneDips(500)]);

    [Test]
    public void SinusoidsInZtfsNoiseAreRecovered() =>
        AreMet(SearchTargets.Injected(RealSurvey.ZtfDr19, Signal.Sinusoid, seeds: 1, findsPeriods: false));

    [Test]
    public void FlaresInCatalinasNoiseAreRecovered() =>
        AreMet(SearchTargets.Injected(RealSurvey.Catalina, Signal.Flare, seeds: 1, findsPeriods: false));

    [Test]
    public void RRLyraeAmongConstantStarsAreListed() =>
        AreMet(SearchTargets.RRLyrae(Needs.Data("public/rr-lyrae/s82rrl_source.parquet")).Take(1));
}
