using UncleVal.Drawing;

namespace UncleVal.Reports.Tests.Drawing;

public class AxisTests
{
    [TestCase(16, 26, false, "16 18 20 22 24 26")]
    [TestCase(-0.25, 0.25, false, "-0.2 -0.1 0 0.1 0.2")]
    [TestCase(0.85, 1.25, true, "0.85 0.9 0.95 1 1.05 1.1 1.15 1.2 1.25")]
    [TestCase(0.8, 8, true, "1 1.5 2 3 5 7")]
    [TestCase(0.9e-5, 1.1, true, "1e-5 1e-4 0.001 0.01 0.1 1")]
    public void TicksAreRoundNumbers(double min, double max, bool isLog, string expected) =>
        Assert.That(
            string.Join(' ', new Axis("", min, max, isLog).Ticks(9).Select(tick => tick.Text)),
            Is.EqualTo(expected)
        );
}
