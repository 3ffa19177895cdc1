using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Tests.Stages;

namespace UncleVal.Tests.Calibration;

public class DefaultModelTests
{
    private readonly MLContext ml = new(seed: 1);
    private readonly List<SyntheticCurve> curves = new SyntheticSurvey { Objects = 600, Epochs = 20 }.Generate();
    private UncleCalibrateTransformer model;

    [OneTimeSetUp]
    public void Train() => model = Fit(curves);

    [Test]
    public void OneMeasurementAtATimeScoresAsItsCurveDoes()
    {
        using PredictionEngine<Alert, Corrected> engine = ml.Model.CreatePredictionEngine<Alert, Corrected>(model);
        SyntheticCurve c = curves[8];
        Corrected[] single =
        [
            .. Enumerable
                .Range(0, c.Flux.Length)
                .Select(i =>
                    engine.Predict(
                        new Alert(
                            c.Band,
                            c.Flux[i],
                            c.FluxErr[i],
                            c.Extendedness,
                            c.Seeing[i],
                            c.SkyBg[i],
                            c.ExpTime[i],
                            c.DetectorRho[i],
                            c.DetectorCosPhi[i],
                            c.DetectorSinPhi[i]
                        )
                    )
                ),
        ];
        Assert.That(single.Select(row => row.U), Is.EqualTo(U(model, c)));
        Assert.That(
            single.Select(row => row.CorrectedFluxErr),
            Is.EqualTo(single.Select((row, i) => row.U * c.FluxErr[i]))
        );
    }

    [Test]
    public void UIsNaNOnlyWhereTheFluxOrItsErrorIsUnusable()
    {
        SyntheticCurve c = curves[0];
        float[] u = U(
            model,
            c with
            {
                Flux = [float.NaN, float.PositiveInfinity, .. c.Flux[2..]],
                FluxErr = [.. c.FluxErr[..^3], 0, -1, float.NaN],
                Seeing = new float[20],
            }
        );
        Assert.That(u.Select(float.IsNaN), Is.EqualTo(Enumerable.Range(0, 20).Select(i => i is < 2 or >= 17)));
    }

    [Test]
    public void AnUnseenBandOrAMissingFeatureIsNamed()
    {
        IDataView data = ml.Data.LoadFromEnumerable(curves);
        Assert.That(
            () => U(model, curves[0] with { Band = "Ks" }),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'Ks'")
        );
        Assert.That(
            () => model.Transform(ml.Transforms.DropColumns("Seeing").Fit(data).Transform(data)),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'Seeing'").And.Message.Contains("visit table")
        );
        Assert.That(
            () => model.Transform(ml.Transforms.CopyColumns("ScienceFlux", "Flux").Fit(data).Transform(data)),
            Throws.TypeOf<UncleValException>().With.Message.Contains("direct flux")
        );
    }

    [Test]
    public void FarOutsideTheTrainingRangeTheErrorIsStillAScaleAndAFloor()
    {
        var random = new Random(1);
        float[] Wild(double decades, bool signed = false) =>
            [
                .. Enumerable
                    .Range(0, 20)
                    .Select(_ =>
                        (float)(
                            Math.Pow(10, decades * (random.NextDouble() - 0.3))
                            * (signed && random.Next(2) == 0 ? -1 : 1)
                        )
                    ),
            ];
        foreach (
            SyntheticCurve c in curves
                .Take(100)
                .Select(c =>
                    c with
                    {
                        Flux = Wild(16, signed: true),
                        FluxErr = Wild(10),
                        Seeing = Wild(6),
                        SkyBg = Wild(12),
                        DetectorRho = Wild(6, signed: true),
                        Extendedness = 40,
                    }
                )
        )
        {
            foreach ((int i, float u) in U(model, c).Index())
                Assert.That(u, Is.InRange(0.7, double.Hypot(3, 0.2 * Math.Max(0, c.Flux[i]) / c.FluxErr[i])));
        }
    }

    [Test]
    public void TheSameSeedGivesTheSameModelInAnyRowOrderAndWithRepeats()
    {
        SyntheticCurve[] other = [.. curves.Concat(curves.Take(300))];
        new Random(1).Shuffle(other);
        Assert.That(Fit(other).Trained.Parameters.Flatten(), Is.EqualTo(model.Trained.Parameters.Flatten()));
    }

    [Test]
    public void TheTestSplitIsFittedUnlessItIsHeldOut([Values] bool holdsOut)
    {
        SyntheticCurve[] some = [.. curves.Take(1200)];
        IDataView test = ml.Data.SplitByObject(ml.Data.LoadFromEnumerable(some)).TestSet;
        HashSet<long> testIds = [.. test.GetColumn<long>("ObjectId")];
        var estimator = ml.Transforms.UncleCalibrate(
            new UncleCalibrateOptions { HoldOut = holdsOut, HiddenSizes = [] }
        );

        UncleCalibrateTransformer ofAll = estimator.Fit(ml.Data.LoadFromEnumerable(some));
        UncleCalibrateTransformer ofRest = estimator.Fit(
            ml.Data.LoadFromEnumerable(some.Where(curve => !testIds.Contains(curve.ObjectId)))
        );

        Assert.That(
            ofAll.Trained.Parameters.Flatten().SequenceEqual(ofRest.Trained.Parameters.Flatten()),
            Is.EqualTo(holdsOut)
        );
        Assert.That(ofAll.Summary.SawEverySplit, Is.EqualTo(!holdsOut));
    }

    [Test]
    public void ATrainingSetThatIsAlreadySplitStillGetsValidationObjects()
    {
        TrainingSummary summary = ml
            .Transforms.UncleCalibrate()
            .Fit(ml.Data.SplitByObject(ml.Data.LoadFromEnumerable(curves)).TrainSet)
            .Summary;
        Assert.That((double)summary.Validation.LightCurves / summary.Training.LightCurves, Is.InRange(0.08, 0.2));
        Assert.That(summary.Warnings, Is.Empty);
    }

    [Test]
    public async Task TwoFitsAtOnceEqualTheSameFitsAlone()
    {
        float[] Weights(int seed) =>
            new MLContext(seed)
                .Transforms.UncleCalibrate(
                    new UncleCalibrateOptions
                    {
                        ModelType = ModelType.Mlp,
                        HiddenSizes = [8],
                        Dropout = 0.1,
                        MaxSteps = 150,
                    }
                )
                .Fit(ml.Data.LoadFromEnumerable(curves))
                .Trained.Parameters.Flatten();
        float[][] alone = [Weights(1), Weights(2)];
        Assert.That(await Task.WhenAll(Task.Run(() => Weights(1)), Task.Run(() => Weights(2))), Is.EqualTo(alone));
        Assert.That(alone[0], Is.Not.EqualTo(alone[1]));
    }

    [Test]
    public void ACultureWithDecimalCommasChangesNothingThatIsStored()
    {
        using var folder = new TempFolder();
        string[] Stored(string name, CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            UncleCalibrateTransformer fitted = Fit(
                curves.Take(300),
                new UncleCalibrateOptions { CheckpointPath = folder[name], LearningRate = 0.0125 }
            );
            List<string> parts = [File.ReadAllText(folder[name])];
            fitted.ToFile().Write((_, bytes) => parts.Add(Convert.ToBase64String(bytes)));
            return [.. parts, ml.EvaluateCalibration(ml.Data.LoadFromEnumerable(curves), fitted).ToJson()];
        }

        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat = new NumberFormatInfo
        {
            NumberDecimalSeparator = ",",
            NumberGroupSeparator = ".",
            NegativeSign = "−",
        };
        try
        {
            Assert.That(Stored("commas", commas), Is.EqualTo(Stored("points", CultureInfo.InvariantCulture)));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Test]
    public void ASmallCatalogGetsAWarningAndNoNetwork()
    {
        var small = new MLContext(seed: 1);
        List<string> logged = [];
        small.Log += (_, entry) => logged.Add(entry.RawMessage);
        TrainingSummary summary = small
            .Transforms.UncleCalibrate()
            .Fit(small.Data.LoadFromEnumerable(curves.Take(300)))
            .Summary;
        Assert.That(summary.HiddenSizes, Is.Empty);
        Assert.That(summary.Warnings.Single(), Does.Contain("catalog is small"));
        Assert.That(logged, Does.Contain(summary.Warnings[0]));
        Assert.That(model.Summary.Warnings, Is.Empty);
    }

    [Test]
    public void TooFewConstantStarsIsAnErrorThatSaysWhereTheyWent()
    {
        IDataView marked = ml.Data.LoadFromEnumerable(
            curves.Select(curve => curve with { Varies = curve.ObjectId != curves[0].ObjectId })
        );
        Assert.That(
            () => ml.Transforms.CopyColumns("IsVariable", "Varies").Append(ml.Transforms.UncleCalibrate()).Fit(marked),
            Throws
                .TypeOf<UncleValException>()
                .With.Message.Contains("too few constant stars")
                .And.Message.Contains("marked as variable")
        );
        Assert.That(() => Fit([]), Throws.TypeOf<UncleValException>().With.Message.Contains("too few constant stars"));
    }

    [Test]
    public void AUsersOwnFeatureIsLearned()
    {
        static double Truth(Conditions c) => 1 + (c.ObjectId % 4 * 0.15);
        List<SyntheticCurve> own =
        [
            .. new SyntheticSurvey { Objects = 600, Truth = Truth }
                .Generate()
                .Select(c => c with { TrueMagnitude = c.ObjectId % 4 }),
        ];
        UncleCalibrateTransformer fitted = Fit(own, new UncleCalibrateOptions { ExtraFeatures = ["TrueMagnitude"] });
        Assert.That(
            Accuracy.RmsLogError(own, fitted.Transform(ml.Data.LoadFromEnumerable(own)).GetColumn<float[]>("U")),
            Is.LessThan(0.02)
        );
    }

    [Test]
    public void ErrorsComputedFromTheMeasuredFluxDoNotGiveTheResidualAway()
    {
        static float Err(double flux) => (float)Math.Sqrt(4e4 + (10 * flux) + (1e-4 * flux * flux));
        var random = new Random(1);
        List<SyntheticCurve> ztf =
        [
            .. new SyntheticSurvey { Objects = 400, Epochs = 100 }
                .Generate()
                .Select(curve =>
                {
                    double mean = 1500 * Math.Pow(1000, Math.Pow(random.NextDouble(), 2));
                    float[] flux =
                    [
                        .. curve.Flux.Select(_ => (float)(mean + (1.3 * Err(mean) * SyntheticSurvey.Normal(random)))),
                    ];
                    return curve with { Flux = flux, FluxErr = [.. flux.Select(value => Err(value))] };
                }),
        ];
        CalibrationMetrics metrics = ml.EvaluateCalibration(
            ml.Data.LoadFromEnumerable(ztf),
            Fit(ztf, new() { Features = ["Flux", "FluxErr"] }),
            new() { Split = DataSplit.All }
        );
        Assert.That(
            metrics.ByMagnitude.Where(cell => cell.Measurements > 10_000).Select(cell => cell.After!.RobustWidth),
            Is.Not.Empty.And.All.InRange(0.97, 1.03)
        );
    }

    [Test]
    [Long]
    public void TheNetworkIsKeptWhereItHelps()
    {
        List<SyntheticCurve> rippled = new SyntheticSurvey { Objects = 2500, Truth = Truths.Rippled }.Generate();
        UncleCalibrateTransformer with = Fit(rippled);
        UncleCalibrateTransformer without = Fit(rippled, new UncleCalibrateOptions { HiddenSizes = [] });
        double Error(ITransformer fitted) =>
            Accuracy.RmsLogError(
                rippled,
                fitted.Transform(ml.Data.LoadFromEnumerable(rippled)).GetColumn<float[]>("U")
            );
        Assert.That(with.Summary.HiddenSizes, Is.Not.Empty);
        Assert.That(
            Error(Views.Reload(with, ml.Data.LoadFromEnumerable(rippled).Schema)),
            Is.LessThan(0.8 * Error(without))
        );
    }

    [Test]
    public void CurvesOfVeryDifferentLengthsAndErrorsOfAnyScaleTrain([Values(1e-3, 1, 300)] double u)
    {
        List<SyntheticCurve> mixed =
        [
            .. new[] { (Objects: 300, Epochs: 2), (Objects: 40, Epochs: 25), (Objects: 2, Epochs: 6000) }.SelectMany(
                size =>
                    new SyntheticSurvey
                    {
                        Objects = size.Objects,
                        Epochs = size.Epochs,
                        Seed = size.Epochs,
                        Truth = _ => u,
                    }.Generate()
            ),
        ];
        float[] fitted =
        [
            .. Fit(mixed)
                .Transform(ml.Data.LoadFromEnumerable(mixed))
                .GetColumn<float[]>("U")
                .Select(values => values[0])
                .Order(),
        ];
        Assert.That(fitted[fitted.Length / 2], Is.EqualTo(u).Within(4).Percent);
    }

    private float[] U(UncleCalibrateTransformer transformer, SyntheticCurve curve) =>
        transformer.Transform(ml.Data.LoadFromEnumerable([curve])).GetColumn<float[]>("U").Single();

    private UncleCalibrateTransformer Fit(IEnumerable<SyntheticCurve> data, UncleCalibrateOptions? options = null) =>
        ml.Transforms.UncleCalibrate(options ?? new()).Fit(ml.Data.LoadFromEnumerable(data));

    private sealed record Alert(
        string Band,
        float Flux,
        float FluxErr,
        float Extendedness,
        float Seeing,
        float SkyBg,
        float ExpTime,
        float DetectorRho,
        float DetectorCosPhi,
        float DetectorSinPhi
    );

    private sealed class Corrected
    {
        public float U { get; set; }

        public float CorrectedFluxErr { get; set; }
    }
}
