using UncleVal.Cli.Output;

namespace UncleVal.Cli.Tests;

public class ProgressMeterTests
{
    [TestCase(0, 0, null, "Scoring...")]
    [TestCase(90_000_000, 360_000_000, "bytes", "Scoring: 25%, 1.5M bytes/s, 3 min left")]
    [TestCase(3, 4, null, "Scoring: 75%, 1.3%/s, 20 s left")]
    [TestCase(120_000, 0, "light curves", "Scoring: 120k light curves, 2000 light curves/s")]
    [TestCase(5, 4, "files", "Scoring: 100%, 0.083 files/s")]
    public void AfterAMinuteItTellsShareRateAndTimeLeft(long done, long total, string? unit, string expected)
    {
        var first = new WorkProgress("Scoring", 0, total) { Unit = unit };
        string line = new ProgressMeter(first).Describe(first with { Done = done }, TimeSpan.FromMinutes(1), false);
        Assert.That(line, Is.EqualTo(expected));
    }

    [Test]
    public void WorkBeforeAResumeCountsForTheShareButNotForTheRate()
    {
        var first = new WorkProgress("Training", 400, 1000) { Unit = "steps" };
        Assert.That(
            new ProgressMeter(first).Describe(first with { Done = 500 }, TimeSpan.FromSeconds(10), withBar: true),
            Is.EqualTo("Training [##########----------] 50%, 10 steps/s, 50 s left")
        );
    }

    [Test]
    public void ALogGetsAFewLinesAnHour()
    {
        var meter = new ProgressMeter(new WorkProgress("Scoring", 0, 1));
        Assert.That(
            Enumerable.Range(0, 3600).Where(second => meter.TakeLogLine(TimeSpan.FromSeconds(second))),
            Is.EqualTo(new[] { 10, 20, 40, 80, 160, 320, 640, 1280, 2560 })
        );
    }
}
