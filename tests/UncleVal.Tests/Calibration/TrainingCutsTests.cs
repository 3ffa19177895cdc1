using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Tests.Calibration;

public sealed class TrainingCutsTests
{
    private static readonly Star[] Stars =
    [
        .. Fits.Small.Select(
            (curve, i) =>
                new Star
                {
                    ObjectId = curve.ObjectId,
                    Band = curve.Band,
                    Flux = curve.Flux,
                    FluxErr = curve.FluxErr,
                    Visit = curve.Visit,
                    Extendedness = i % 11 == 0 ? float.NaN : curve.Extendedness,
                    Magnitude = i % 13 == 0 ? float.NaN : curve.TrueMagnitude,
                    ColorGR = i % 17 == 0 ? float.NaN : curve.ObjectId % 5 * 0.25f,
                }
        ),
    ];

    private static IEnumerable<TestCaseData> Cuts =>
        [
            Case("other bands", new() { Bands = ["r", "g"] }, star => star.Band is "g" or "r"),
            Case("extended sources", new() { PointSourcesOnly = true }, star => star.Extendedness == 0),
            Case("no object properties", new() { RequireObjectProperties = true }, star =>
                !float.IsNaN(star.Magnitude + star.Extendedness)
            ),
            Case("magnitude limit", new() { MaxMagnitude = 24 }, star => star.Magnitude < 24),
            Case("colour", new() { MinColor = 0.25, MaxColor = 1 }, star => star.ColorGR is 0.25f or 0.5f or 0.75f),
            Case("colour", new() { MinColor = 0.5 }, star => star.ColorGR >= 0.5),
        ];

    private static IEnumerable<TestCaseData> InvalidOptions =>
        new UncleCalibrateOptions[]
        {
            new() { ModelType = ModelType.Constant, HiddenSizes = [8] },
            new() { ModelType = ModelType.Quadrature, FluxShift = true },
            new() { ModelType = ModelType.Polynomial, ExtraFeatures = ["Seeing"] },
            new() { ModelType = (ModelType)99 },
            new() { Loss = (LossType)99 },
            new() { Dropout = 1 },
            new() { HiddenSizes = [0] },
            new() { Softening = 20 },
            new() { Loss = LossType.KLTotal, Softening = 0 },
            new() { TrainOnMeasuredFlux = true },
            new() { Penalty = -1 },
            new() { EpochsPerCurve = 2 },
            new() { LearningRate = double.NaN },
            new() { BatchSize = 0 },
            new() { Resume = true },
            new()
            {
                Cuts = new() { MinColor = 1, MaxColor = 1 },
            },
            new() { Cuts = new() { Bands = [] } },
            new() { Cuts = new() { MaxMagnitude = double.NaN } },
            new() { ClassicThresholds = new() { FluxOutlier = 0 } },
        }.Select((options, i) => new TestCaseData(options).SetArgDisplayNames($"{i}"));

    [TestCaseSource(nameof(Cuts))]
    public void ACutTrainsTheModelOfTheCurvesThatPassIt(string name, TrainingCuts cuts, Func<Star, bool> passes)
    {
        UncleCalibrateOptions options = Fits.Brief(ModelType.Quadrature) with { Splits = new SplitBoundaries(0.8, 1) };
        UncleCalibrateTransformer cut = (options with { Cuts = cuts }).Fit(View(Stars));
        Assert.That(cut.Weights(), Is.EqualTo(options.Fit(View(Stars.Where(passes))).Weights()));
        Assert.That(
            cut.Summary.Removed.Select(count => (count.Name, count.LightCurves)),
            Is.EqualTo(new[] { (name, (long)Stars.Count(star => !passes(star))) })
        );
        Assert.That(
            Count(options with { Cuts = cuts }, Stars).Sum(count => count.LightCurves),
            Is.EqualTo(Stars.Count(passes))
        );
    }

    [Test]
    public void ExcludedVisitsAreAsIfNeverMeasured()
    {
        long[] excluded = [.. Enumerable.Range(1000, 6).Select(visit => (long)visit)];
        UncleCalibrateOptions options = Fits.Brief(ModelType.Quadrature);
        UncleCalibrateTransformer cut = (options with { Cuts = new() { ExcludedVisits = excluded } }).Fit(View(Stars));
        Assert.That(
            cut.Weights(),
            Is.EqualTo(
                options
                    .Fit(View(Stars.Select(star => star with { Flux = star.Flux[1..], FluxErr = star.FluxErr[1..] })))
                    .Weights()
            )
        );
        Assert.That(cut.Scores(View(Stars)), Has.Length.EqualTo(Stars.Length * 12).And.None.NaN, "Scoring is not cut.");
    }

    [Test]
    public void WithoutAMagnitudeColumnTheLimitIsOnTheMedianFlux()
    {
        var options = new UncleCalibrateOptions
        {
            VariabilityFilter = VariabilityFilter.None,
            Cuts = new() { MaxMagnitude = 23, RequireObjectProperties = true },
        };
        int expected = Fits.Small.Count(curve =>
            curve.Flux.Order().Skip(5).Take(2).Average() > Math.Pow(10, 0.4 * (31.4 - 23))
        );
        Assert.That(
            new MLContext()
                .Transforms.UncleCalibrate(options)
                .CountTrainable(Fits.Small.View())
                .Sum(count => count.LightCurves),
            Is.EqualTo(expected)
        );
    }

    [Test]
    public void ACutOnAMissingColumnNamesIt() =>
        Assert.That(
            () => (Fits.Brief() with { Cuts = new() { MinColor = 0 } }).Fit(),
            Throws.TypeOf<UncleValException>().With.Message.Contains("ColorGR")
        );

    [Test]
    public void CountsByBandAndSplitAreWhatFitUses([Values] VariabilityFilter filter)
    {
        Star[] stars =
        [
            .. Stars.Select(
                (star, i) => i % 5 > 0 ? star : star with { Flux = star.Flux[3..], FluxErr = star.FluxErr[3..] }
            ),
        ];
        UncleCalibrateOptions options = Fits.Brief(ModelType.Constant) with
        {
            VariabilityFilter = filter,
            Splits = new SplitBoundaries(0.4, 0.7),
        };
        IReadOnlyList<TrainableCount> counts = Count(options, stars);
        TrainingSummary summary = options.Fit(View(stars)).Summary;

        // The default filter is fitted to the stars that it is shown, and training does not show it the test split.
        double percent = filter == VariabilityFilter.Default ? 5 : 0;
        Assert.That(counts.Select(count => count.Band).Distinct(), Is.EqualTo(summary.Bands));
        Assert.That(
            counts.Where(count => count.Split == DataSplit.Train).Sum(count => count.Measurements),
            Is.EqualTo((double)summary.Training.Measurements).Within(percent).Percent
        );
        Assert.That(
            counts.Where(count => count.Split == DataSplit.Validation).Sum(count => count.LightCurves),
            Is.EqualTo((double)summary.Validation.LightCurves).Within(percent).Percent
        );
        Assert.That(
            summary.Training.LightCurves / (double)counts.Sum(count => count.LightCurves),
            Is.EqualTo(0.4).Within(0.12)
        );
        Assert.That(
            counts.Sum(count => count.ConstantLightCurves),
            Is.GreaterThan(counts.Sum(count => count.LightCurves))
        );
    }

    [Test]
    public void EachClassicThresholdActsAlone()
    {
        const double Off = double.PositiveInfinity;
        var none = new ClassicThresholds
        {
            MagnitudeAmplitude = Off,
            FluxOutlier = Off,
            DeviationOutlier = Off,
            Autocorrelation = Off,
        };
        long Kept(ClassicThresholds thresholds) =>
            Count(new() { VariabilityFilter = VariabilityFilter.Classic, ClassicThresholds = thresholds }, Stars)
                .Sum(count => count.LightCurves);

        Assert.That(Kept(none), Is.EqualTo(Stars.Length));
        ClassicThresholds amplitude = none with { MagnitudeAmplitude = 0.1 };
        Assert.That(
            new[]
            {
                amplitude,
                none with
                {
                    FluxOutlier = 3,
                },
                none with
                {
                    DeviationOutlier = 2,
                },
                none with
                {
                    Autocorrelation = 3,
                },
            }.Select(Kept),
            Is.All.InRange(1, Stars.Length - 1)
        );
        Assert.That(Kept(amplitude with { MaxMagnitudeError = 0.5 }), Is.LessThan(Kept(amplitude)));
    }

    [TestCaseSource(nameof(InvalidOptions))]
    public void AnOptionThatIsOutOfRangeOrWouldDoNothingIsRefused(UncleCalibrateOptions options) =>
        Assert.That(() => new MLContext().Transforms.UncleCalibrate(options), Throws.ArgumentException);

    private static TestCaseData Case(string name, TrainingCuts cuts, Func<Star, bool> passes) =>
        new TestCaseData(name, cuts, passes).SetArgDisplayNames($"{name}{cuts.MinColor}");

    private static IDataView View(IEnumerable<Star> stars) => new MLContext().Data.LoadFromEnumerable(stars);

    private static IReadOnlyList<TrainableCount> Count(UncleCalibrateOptions options, Star[] stars) =>
        new MLContext().Transforms.UncleCalibrate(options).CountTrainable(View(stars));

    public sealed record Star
    {
        public long ObjectId { get; set; }

        public string Band { get; set; } = "";

        public float[] Flux { get; set; } = [];

        public float[] FluxErr { get; set; } = [];

        public long[] Visit { get; set; } = [];

        public float Extendedness { get; set; }

        public float Magnitude { get; set; }

        public float ColorGR { get; set; }
    }
}
