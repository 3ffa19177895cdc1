using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Benchmarks.Periods;
using UncleVal.Periods;
using UncleVal.Tests.Stages;

namespace UncleVal.Tests.Periods;

public class FindPeriodsTests
{
    private const double Period = 2.7183;

    private readonly MLContext ml = new(seed: 1);

    /// <summary>Each band alone has too few measurements.</summary>
    private static Curve[] Star => [.. "gri".Select(band => Observe(7, $"{band}", 10, Period))];

    [Test]
    public void ASavedStageGivesAllBandsOfAnObjectOnePeriod()
    {
        IDataView curves = ml.Data.LoadFromEnumerable([Star[0], Observe(8, "r", 5, 1), Star[1], Star[2]]);
        FindPeriodsEstimator estimator = ml.Transforms.FindPeriods(new() { MinPeriod = 1.5, MaxPeriod = 20 });
        FindPeriodsTransformer stage = estimator.Fit(curves);

        IDataView found = Views.Reload(stage, curves.Schema).Transform(curves);

        Assert.That(
            found.GetColumn<double>("Period"),
            Is.EqualTo(new[] { Period, double.NaN, Period, Period }).Within(0.01)
        );
        Assert.That(found.GetColumn<string>("NoPeriodReason").ElementAt(1), Does.StartWith("too few"));
        Assert.That(Views.Rows(found), Is.EqualTo(Views.Rows(stage.Transform(curves))));
        Assert.That(
            estimator.GetOutputSchema(Views.Shape(curves.Schema)).Select(column => column.Name),
            Is.EquivalentTo(found.Schema.Select(column => column.Name))
        );
    }

    [Test]
    public void APredictionEngineSearchesOneWholeObject()
    {
        IDataView joined = ml.Data.JoinBands(ml.Data.LoadFromEnumerable(Star));
        WholeObject star = ml.Data.CreateEnumerable<WholeObject>(joined, reuseRowObject: false).Single();
        using var engine = ml.Model.CreatePredictionEngine<WholeObject, Found>(ml.Transforms.FindPeriods().Fit(joined));

        Found found = engine.Predict(star);

        Assert.That(found.Period, Is.EqualTo(Period).Within(0.01));
        Assert.That(found.AmplitudeBands, Is.EqualTo(new[] { "g", "r", "i" }));
        Assert.That(found.BandAmplitudes, Has.All.EqualTo(0.218).Within(0.03));
    }

    [Test]
    public void ThePeriodogramPeaksAtThePeriod()
    {
        IDataView curves = ml.Data.LoadFromEnumerable(Star);

        Periodogram scan = ml.ComputePeriodogram(curves, "7", new() { MinPeriod = 2 });

        float[] power = scan.Power.ToArray();
        Assert.That(1 / scan.Frequency(Array.IndexOf(power, power.Max())), Is.EqualTo(Period).Within(0.02));
        Assert.That(scan.Frequency(scan.Count - 1), Is.EqualTo(0.5).Within(0.002));
        Assert.That(
            () => ml.ComputePeriodogram(curves, "8"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'8'")
        );
    }

    [Test]
    public void OnlyACrowdNearTheDayIsMarked()
    {
        double[] periods =
        [
            0.9973,
            1.0001,
            0.9999,
            1.0027,
            29.5,
            .. Enumerable.Range(0, 40).Select(i => 0.71 + (0.021 * i)),
        ];
        ObjectPeriod[] rows = [.. periods.Select(period => new ObjectPeriod { Period = period, SpanDays = 1000 })];

        SharedRhythms.Mark(rows);

        Assert.That(rows[..4].Select(row => row.SharedRhythm), Has.All.EqualTo("day"));
        Assert.That(rows[4..].Count(row => row.SharedRhythm.Length > 0), Is.LessThanOrEqualTo(1));
        Assert.That(rows[4].SharedRhythm, Is.Empty);
    }

    [Test]
    public void MostRRLyraeStarsGetTheirPeriodFromThirtyNights() =>
        Assert.That(Share(Sample("lyrae-30", every: 10), one => one.IsRight()), Is.AtLeast(0.65));

    /// <summary>Many of the published periods that disagree are aliases, which fold these curves far worse.</summary>
    [Test]
    public void AsasStarsGetTheirPeriodsButTheConfidentOnesMissTheTargetOf95Percent()
    {
        PeriodSet.Outcome[] stars = Sample("asas", every: 8);

        Assert.That(Share(stars, one => one.IsRight()), Is.AtLeast(0.65));
        Assert.That(Share(stars.Where(one => one.Found.Confidence >= 0.95), one => one.IsRight()), Is.AtLeast(0.8));
    }

    /// <summary>Two short runs, three years apart, seldom settle the count of cycles between them.</summary>
    [Test]
    [Long]
    public void TheGalacticPlaneMissesTheTargetsThat95PercentOfTheConfidentAreRightAndMostOfTheRightConfident()
    {
        PeriodSet.Outcome[] stars = Sample("galactic-plane", every: 4);

        Assert.That(Share(stars.Where(one => one.Found.Confidence >= 0.95), one => one.IsRight()), Is.AtLeast(0.75));
        Assert.That(Share(stars.Where(one => one.IsRight()), one => one.Found.Confidence >= 0.95), Is.AtLeast(0.2));
    }

    [Test]
    public void QuasarsGetNoPeriod() =>
        Assert.That(Share(Sample("quasars", every: 20), one => one.Found.FalseAlarm < 0.01), Is.AtMost(0.02));

    private static PeriodSet.Outcome[] Sample(string name, int every)
    {
        using var folder = new TempFolder();
        return PeriodSet.Named(name).Search(folder, every);
    }

    private static double Share(IEnumerable<PeriodSet.Outcome> all, Func<PeriodSet.Outcome, bool> holds) =>
        all.Average(one => holds(one) ? 1.0 : 0);

    private static Curve Observe(long id, string band, int count, double period)
    {
        var random = new Random(band[0]);
        double[] times = [.. Enumerable.Range(0, count).Select(_ => 60_000 + (100 * random.NextDouble())).Order()];
        float FluxAt(double time) =>
            (float)(1000 + (100 * double.SinPi(2 * time / period)) + (5 * SyntheticSurvey.Normal(random)));
        return new Curve
        {
            ObjectId = id,
            Band = band,
            Mjd = times,
            Flux = [.. times.Select(FluxAt)],
            FluxErr = [.. times.Select(_ => 5f)],
        };
    }

    public class Measurements
    {
        public long ObjectId { get; set; }

        public double[] Mjd { get; set; } = [];

        public float[] Flux { get; set; } = [];

        public float[] FluxErr { get; set; } = [];
    }

    public sealed class Curve : Measurements
    {
        public string Band { get; set; } = "";
    }

    public sealed class WholeObject : Measurements
    {
        public string[] Band { get; set; } = [];
    }

    public sealed class Found
    {
        public double Period { get; set; }

        public float[] BandAmplitudes { get; set; } = [];

        public string[] AmplitudeBands { get; set; } = [];
    }
}
