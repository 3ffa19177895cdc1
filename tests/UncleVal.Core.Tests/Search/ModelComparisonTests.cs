using MathNet.Numerics.Distributions;
using UncleVal.Photometry;
using UncleVal.Search;

namespace UncleVal.Core.Tests.Search;

/// <summary>One curve, with no catalog and with errors that are three times too small.</summary>
public class ModelComparisonTests
{
    private const int Days = 300;
    private const double Start = 60_000.1;
    private const float Level = 100_000;
    private const float Noise = 1000;

    [Test]
    public void AnEventHasItsPeakHeightAndDurationThoughATimeIsMissing()
    {
        const double Width = 8;
        LightCurve curve = CurveOf(day => 30 * Math.Exp(-Math.Pow((day - 100) / Width, 2) / 2));
        curve.Mjd[3] = double.NaN;

        var figures = ObjectFigures.Of([curve]);

        Assert.That(figures.Evidences.Ranked(), Is.EqualTo((VariabilityKind.Event, VariabilityKind.None)));
        Assert.That(figures.EventTime, Is.EqualTo(Start + 100).Within(1));
        Assert.That(figures.EventHeight, Is.EqualTo(30 * Noise).Within(10).Percent);
        Assert.That(figures.EventDuration, Is.EqualTo(2.355 * Width).Within(20).Percent);
        Assert.That(
            ModelCurve.Of([curve], VariabilityKind.Event)("r", Start + 100),
            Is.EqualTo(Level + (30 * Noise)).Within(5 * Noise)
        );
    }

    [Test]
    public void AFadingStarHasAPositiveSlope()
    {
        var figures = ObjectFigures.Of([CurveOf(day => -0.02 * (day - (Days / 2)))]);

        Assert.That(figures.Evidences.Ranked().Best, Is.EqualTo(VariabilityKind.Trend));
        Assert.That(figures.Slope, Is.EqualTo(1.0857 * 0.02 * Noise / Level * 365.25).Within(10).Percent);
    }

    [Test]
    public void AWalkHasItsAmplitudeAndTimescale()
    {
        const double Timescale = 8;
        double decay = Math.Exp(-1 / Timescale);
        var random = new Random(2);
        double walk = 0;
        LightCurve curve = CurveOf(_ => walk = Normal.Sample(random, decay * walk, 5 * Math.Sqrt(1 - (decay * decay))));

        var figures = ObjectFigures.Of([curve]);
        Func<string, double, double> model = ModelCurve.Of([curve], VariabilityKind.Stochastic);

        Assert.That(figures.Evidences.Ranked().Best, Is.EqualTo(VariabilityKind.Stochastic));
        Assert.That(figures.WalkAmplitude, Is.EqualTo(1.0857 * 5 * Noise / Level).Within(30).Percent);
        Assert.That(figures.WalkTimescale, Is.InRange(Timescale / 2, 2 * Timescale));
        Assert.That(
            Enumerable.Range(0, Days).Average(i => Math.Abs(curve.Flux[i] - model("r", curve.Mjd[i]))),
            Is.LessThan(Noise)
        );
    }

    [Test]
    public void AFlareIsToldFromAnEventByItsSuddenRise()
    {
        var figures = ObjectFigures.Of([CurveOf(day => day < 50 ? 0 : 20 * Math.Pow(0.4, day - 50))]);

        Assert.That(
            (figures.Evidences.Ranked().Best, figures.EventTime),
            Is.EqualTo((VariabilityKind.Flare, Start + 50))
        );
    }

    [Test]
    public void PointsThatStrayAreDipsOnlyIfAllLieLow([Values] bool allLieLow)
    {
        var figures = ObjectFigures.Of([
            CurveOf(day =>
                day % 30 != 7 ? 0
                : allLieLow || day % 60 == 7 ? -30
                : 30
            ),
        ]);

        Assert.That(
            figures.Evidences.Ranked().Best,
            Is.EqualTo(allLieLow ? VariabilityKind.Dips : VariabilityKind.Scatter)
        );
    }

    /// <summary>Curves that leave the fits nothing to hold on to must still get a p-value, and a large one.</summary>
    [Test]
    public void ADegenerateCurveIsNoVariable(
        [Values("one flux", "one time", "no times", "one wild point", "one tiny error")] string flaw
    )
    {
        LightCurve curve = CurveOf(_ => 0);
        if (flaw == "one flux")
            curve.Flux.Fill(Level);
        if (flaw is "one time" or "no times")
            curve.Mjd.Fill(flaw == "one time" ? Start : double.NaN);
        if (flaw == "one wild point")
            curve.Flux[100] = 1e30f;
        if (flaw == "one tiny error")
            curve.FluxErr[100] = 1e-20f;

        double logChance = CatalogNull.Assumed(trustsErrors: false).LogChance(ObjectFigures.Of([curve]).Tested);

        Assert.That(Math.Exp(logChance), Is.InRange(0.01, 1));
    }

    /// <param name="signal">For each day, in units of the noise.</param>
    private static LightCurve CurveOf(Func<int, double> signal)
    {
        var random = new Random(1);
        var curve = new LightCurve([LightCurveColumns.Flux, LightCurveColumns.FluxErr]) { Band = "r", HasTimes = true };
        curve.Reset(Days);
        curve.FluxErr.Fill(Noise / 3);
        for (int day = 0; day < Days; day++)
        {
            curve.Mjd[day] = Start + day;
            curve.Flux[day] = (float)(Level + (Noise * Normal.Sample(random, signal(day), 1)));
        }
        return curve;
    }
}
