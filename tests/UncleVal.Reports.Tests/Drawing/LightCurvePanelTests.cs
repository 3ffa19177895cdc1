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

    [Test]
    public void DropoutsDoNotSetTheAxisButAnEclipseDoes()
    {
        static Panel WithDip(params double[] fluxes) =>
            Draw([
                .. Enumerable
                    .Range(0, 100)
                    .Select(i => new CurvePoint(i, i < fluxes.Length ? fluxes[i] : 3600 + (i % 7 * 10), 20)),
            ]);

        Axis dropouts = WithDip(300, 200, -40).Y;
        Axis eclipse = WithDip(3500, 3300, 3000, 2500, 2000).Y;

        Assert.That((dropouts.Label, dropouts.Max < 22.6), Is.EqualTo(("magnitude (AB)", true)));
        Assert.That(eclipse.Max, Is.GreaterThan(23.15));
    }

    private static Panel Draw(params CurvePoint[] points) =>
        LightCurvePanel.Create("", "MJD", [new CurveSeries(Pen.Sides[1], points)]);
}
