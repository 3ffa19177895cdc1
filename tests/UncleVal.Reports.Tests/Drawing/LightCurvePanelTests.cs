using UncleVal.Drawing;

namespace UncleVal.Reports.Tests.Drawing;

public class LightCurvePanelTests
{
    [Test]
    public void ABrightCurveIsInMagnitudesWithTheBrighterPointOnTop()
    {
        // 3,631 nJy is 22.5 mag.
        Panel panel = Draw(new(60000, 3631, 10), new(60001, 36310, 10));
        Assert.That(panel.Y.Label, Is.EqualTo("magnitude (AB)"));
        Assert.That(panel.Y.Place(20), Is.InRange(0.9, 1));
        Assert.That(panel.Y.Place(22.5), Is.InRange(0, 0.1));
    }

    [Test]
    public void ACurveThatReachesZeroIsInFluxAndOneHugeErrorDoesNotSetItsScale()
    {
        Panel panel = Draw(new(1, 100, 10), new(2, -20, 10), new(3, 50, 1e6), new(4, double.NaN, 1));
        Assert.That(panel.Y.Label, Is.EqualTo("flux (nJy)"));
        Assert.That(panel.Y.Min, Is.InRange(-50, -30));
        Assert.That(panel.Y.Max, Is.InRange(110, 130));
    }

    private static Panel Draw(params CurvePoint[] points) =>
        LightCurvePanel.Create("", "MJD", [new CurveSeries(Pen.Sides[1], points)]);
}
