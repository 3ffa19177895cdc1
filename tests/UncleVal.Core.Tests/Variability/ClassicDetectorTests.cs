using UncleVal.Variability;

namespace UncleVal.Core.Tests.Variability;

public class ClassicDetectorTests
{
    [Test]
    public void EachTestFiresAsExpected()
    {
        var detector = new ClassicDetector(new ClassicThresholds());
        foreach ((int index, var curve) in Expected.Cases("variability").Index())
        {
            ClassicTests expected = Enum.GetValues<ClassicTests>()
                .Where(test =>
                    test != ClassicTests.None
                    && curve.GetProperty(char.ToLowerInvariant($"{test}"[0]) + $"{test}"[1..]).GetBoolean()
                )
                .Aggregate(ClassicTests.None, (all, test) => all | test);
            float[] flux = [.. curve.Numbers("flux").Select(x => (float)x)];
            float[] err = [.. curve.Numbers("err").Select(x => (float)x)];
            Assert.That(detector.Fired(flux, err), Is.EqualTo(expected), $"case {index}");
        }
    }
}
