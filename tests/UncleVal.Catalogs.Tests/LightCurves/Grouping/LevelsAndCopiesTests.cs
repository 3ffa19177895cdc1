using System.Globalization;
using UncleVal.Catalogs.Tests.LightCurves.Measurements;
using static System.FormattableString;
using static UncleVal.LightCurveColumns;

namespace UncleVal.Catalogs.Tests.LightCurves.Grouping;

public class LevelsAndCopiesTests : CatalogFixture
{
    /// <summary>The steps come 11 days after ATLAS's dates, as the second does in real files.</summary>
    [TestCase(0, 0, 0)]
    [TestCase(0, 100, -300)]
    [TestCase(58_400, 0, 0)]
    [TestCase(58_420, 0, -300)]
    [TestCase(58_600, 100, -300)]
    [TestCase(58_860, 0, 0)]
    public void AtlasStepsGoAndATransientStaysOneCurve(double explosion, double firstStep, double secondStep)
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 800).Select(i => 57_700.3 + (2 * i))];
        double[] truth = Array.ConvertAll(times, t =>
            Normal(random, 10) + (t > explosion ? 1000 * Math.Exp((explosion - t) / 30) : 0)
        );
        IEnumerable<string> rows = times.Zip(truth, (t, flux) =>
            Invariant($"{t} {flux + (t > 58_428 ? firstStep : 0) + (t > 58_893 ? secondStep : 0):F3} 10 o\n")
        );
        string path = Text("sn.txt", "###MJD uJy duJy F\n" + string.Concat(rows));

        Assert.That(
            Curve.Load(path, null, Flux).Single()[Flux].Select(flux => flux / 1000),
            Is.EqualTo(truth).Within(5)
        );
    }

    [Test]
    public void ASlowVariableKeepsItsChangeAcrossTemplates()
    {
        var random = new Random(2);
        double[] truth = [.. Enumerable.Range(0, 800).Select(i => i + Normal(random, 10))];
        string path = Text(
            "agn.txt",
            "###MJD uJy duJy F\n"
                + string.Concat(truth.Select((flux, i) => Invariant($"{57_700 + (2 * i)} {flux:F3} 10 o\n")))
        );

        Assert.That(
            Curve.Load(path, null, Flux).Single()[Flux].Select(flux => flux / 1000),
            Is.EqualTo(truth).Within(0.01)
        );
    }

    [TestCase(1.3, "F5", "F5")]
    [TestCase(1.3, "F6", "F4")]
    [TestCase(1.3, "F5", "F2")]
    [TestCase(0.0014, "F6", "F4")]
    [TestCase(0.0014, "F5", null)]
    [TestCase(0.0014, "F3", null)]
    [TestCase(0.0014, "F2", null)]
    public void JoinedDownloadsCountOnceAndAFastCadenceLosesNothing(double cadence, string first, string? second)
    {
        var random = new Random(3);
        (double Time, double Mag)[] points =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(i => (60_000 + (cadence * (i + (0.1 * random.NextDouble()))), 17 + Normal(random, 0.02))),
        ];
        string Download(string? format) =>
            format is null
                ? ""
                : string.Concat(
                    points.Select(point =>
                        Invariant(
                            $"1,r,{point.Time.ToString(format, CultureInfo.InvariantCulture)},{point.Mag:F3},0.02\n"
                        )
                    )
                );

        string path = Text("joined.csv", "id,band,mjd,mag,magerr\n" + Download(first) + Download(second));

        Assert.That(Curve.Inspect(path).UsableMeasurements, Is.EqualTo(300));
    }

    private static double Normal(Random random, double sigma) =>
        sigma * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
