using Microsoft.ML;
using TorchSharp;
using UncleVal.Training;
using UncleVal.Training.LibTorch;

namespace UncleVal.Tests.Training;

public sealed class TrainingRunTests
{
    private static IEnumerable<TestCaseData> Recipes =>
        [
            new TestCaseData(Fits.Brief(ModelType.Default, LossType.MarginalLikelihood)).SetArgDisplayNames("default"),
            new TestCaseData(
                Fits.Brief(ModelType.Mlp, LossType.EppsPulleyTotal) with
                {
                    Dropout = 0.2,
                    Schedule = LearningRateSchedule.ReduceOnPlateau,
                    LearningRate = 0.2,
                    PlateauPatience = 0,
                    PlateauCooldown = 1,
                    ValidationInterval = 2,
                    TrackedLosses = [LossType.KLTotal],
                }
            ).SetArgDisplayNames("dropout on a plateau"),
        ];

    [TestCaseSource(nameof(Recipes))]
    public void AResumedRunIsAnUnbrokenOne(UncleCalibrateOptions options)
    {
        using var folder = new TempFolder();
        UncleCalibrateTransformer unbroken = options.Fit();
        options = options with { CheckpointPath = folder["run"], Resume = true };
        Assert.That(StoppedAt(7, options).Summary.End, Is.EqualTo(TrainingEnd.Interrupted));
        StoppedAt(13, options);

        List<long> steps = [];
        UncleCalibrateTransformer resumed = (options with { Progress = new AtStep(steps.Add) }).Fit();
        Assert.That(steps[0], Is.InRange(11, 13));
        Assert.That(resumed.Weights(), Is.EqualTo(unbroken.Weights()));
        Assert.That(resumed.Summary.History.Select(Figures), Is.EqualTo(unbroken.Summary.History.Select(Figures)));
        Assert.That(Directory.GetFiles(folder.Path), Is.EqualTo(new[] { folder["run"] }));

        static object Figures(TrainingPoint p) =>
            (p.Step, p.LearningRate, p.TrainingLoss, p.ValidationLoss, p.GradientNorm, p.TrackedLosses.Values.Sum());
    }

    [Test]
    public void ACheckpointOfAnotherRunIsRefusedAndKept()
    {
        using var folder = new TempFolder();
        UncleCalibrateOptions options = Fits.Brief() with { CheckpointPath = folder["run"], Resume = true };
        StoppedAt(7, options);
        byte[] kept = File.ReadAllBytes(folder["run"]);
        foreach (
            Action other in new Action[]
            {
                () => options.Fit(seed: 2),
                () => (options with { Penalty = 1 }).Fit(),
                () => options.Fit(Fits.Small[60..].View()),
            }
        )
        {
            Assert.That(other, Throws.TypeOf<UncleValException>().With.Message.Contains("other data, options or seed"));
        }
        Assert.That(File.ReadAllBytes(folder["run"]), Is.EqualTo(kept));
    }

    [TestCase("my notes", "not a checkpoint")]
    [TestCase("""{"unclevalCheckpoint":1,"fingerprint":"","state":{"weights":"AAAAAA==","best":"?"}}""", "damaged")]
    [TestCase("""{"unclevalCheckpoint":4}""", "newer")]
    public void AFileThatIsNoCheckpointIsNeverOverwritten(string text, string cause)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["run"], text);
        Assert.That(
            () => (Fits.Brief() with { CheckpointPath = folder["run"] }).Fit(),
            Throws.TypeOf<UncleValException>().With.Message.Contains(cause)
        );
        Assert.That(File.ReadAllText(folder["run"]), Is.EqualTo(text));
    }

    [Test]
    public void AnInterruptedRunKeepsItsBestWeightsNotItsLast()
    {
        UncleCalibrateOptions wild = Fits.Brief(ModelType.Linear) with
        {
            LearningRate = 0.15,
            ValidationInterval = 1,
            Schedule = LearningRateSchedule.ReduceOnPlateau,
        };
        UncleCalibrateTransformer stopped = StoppedAt(12, wild);
        int best = stopped.Summary.History.MinBy(point => point.ValidationLoss)!.Step;
        Assert.That(best, Is.InRange(1, 11));
        Assert.That(stopped.Weights(), Is.EqualTo((wild with { MaxSteps = best }).Fit().Weights()));
        Assert.That(stopped.Summary.Warnings, Has.Some.Contains("interrupted"));
    }

    [Test]
    public void CancellingBeforeTheStepsThrows() =>
        Assert.That(
            () => (Fits.Brief() with { CancellationToken = new CancellationToken(true) }).Fit(),
            Throws.InstanceOf<OperationCanceledException>()
        );

    [Test]
    public void TrainingStopsOnceValidationNoLongerImproves()
    {
        TrainingSummary summary = (
            Fits.Brief(ModelType.Constant) with
            {
                MaxSteps = 2000,
                LearningRate = 1,
                EarlyStoppingPatience = 3,
            }
        )
            .Fit()
            .Summary;
        Assert.That(summary.End, Is.EqualTo(TrainingEnd.StoppedEarly));
        Assert.That(summary.History.MinBy(point => point.ValidationLoss), Is.SameAs(summary.History[^4]));
    }

    [Test]
    public void ThePlateauScheduleIsTorchSharps()
    {
        UncleCalibrateOptions options = Fits.Brief(ModelType.Constant) with
        {
            Schedule = LearningRateSchedule.ReduceOnPlateau,
            LearningRate = 0.3,
            PlateauPatience = 3,
            PlateauCooldown = 4,
            ValidationInterval = 1,
            MaxSteps = 60,
        };
        IReadOnlyList<TrainingPoint> history = options.Fit().Summary.History;

        using var scope = torch.NewDisposeScope();
        using var optimizer = torch.optim.SGD([new TorchSharp.Modules.Parameter(torch.zeros(1))], 0.3);
        var schedule = (torch.optim.lr_scheduler.impl.ReduceLROnPlateau)
            torch.optim.lr_scheduler.ReduceLROnPlateau(
                optimizer,
                factor: Math.Pow(10, -0.5),
                patience: 3,
                cooldown: 4,
                eps: 0
            );
        foreach ((TrainingPoint point, TrainingPoint next) in history.Zip(history.Skip(1)))
        {
            schedule.step(point.ValidationLoss);
            Assert.That(
                next.LearningRate,
                Is.EqualTo(optimizer.ParamGroups.First().LearningRate).Within(1e-6).Percent,
                $"step {next.Step}"
            );
        }
        Assert.That(history[^1].LearningRate, Is.LessThan(0.3 / 30));
    }

    [Test]
    public void AWarmStartContinuesFromASavedModel([Values(ModelType.Mlp, ModelType.Quadrature)] ModelType type)
    {
        var start = (UncleCalibrateTransformer)Fits.Brief(type).Fit().Reloaded();
        float[] before = start.Weights();
        UncleCalibrateTransformer continued = (
            Fits.Brief(type) with
            {
                ModelType = ModelType.Default,
                HiddenSizes = null,
                WarmStart = start,
            }
        ).Fit();

        double reached = start.Summary.History.Min(point => point.ValidationLoss);
        Assert.That(continued.Summary.History[0].ValidationLoss, Is.EqualTo(reached));
        Assert.That(continued.Summary.History.Min(point => point.ValidationLoss), Is.LessThan(reached));
        Assert.That(continued.Summary.ModelType, Is.EqualTo(type));
        Assert.That(start.Weights(), Is.EqualTo(before));
        Assert.That(() => (Fits.Brief(ModelType.Constant) with { WarmStart = start }).Fit(), Throws.ArgumentException);
    }

    [Test]
    public void ADivergingLossStopsWithItsCause() =>
        Assert.That(
            () => (Fits.Brief(ModelType.Linear) with { LearningRate = 1000 }).Fit(),
            Throws
                .TypeOf<UncleValException>()
                .With.Message.Contains("NaN")
                .And.Message.Contains("Lower the learning rate")
        );

    [Test]
    public void CurvesWithoutScatterAreLeftOutAndCounted()
    {
        IEnumerable<SyntheticCurve> curves = Fits.Small.Select(
            (curve, i) => i % 7 > 0 ? curve : curve with { Flux = [.. curve.Flux.Select(_ => 5f)] }
        );
        TrainingSummary summary = Fits.Brief().Fit(curves.View()).Summary;
        Assert.That(
            summary.Removed.Single(count => count.Name == "one flux throughout").LightCurves,
            Is.GreaterThan(Fits.Small.Count / 10)
        );
    }

    [Test]
    public void TrackedLossesAreTheirOwnValidationLosses()
    {
        UncleCalibrateOptions options = Fits.Brief(ModelType.Constant) with { MaxSteps = 1 };
        TrainingPoint first = (options with { TrackedLosses = Enum.GetValues<LossType>(), Penalty = 2 })
            .Fit()
            .Summary.History[0];
        foreach (LossType loss in Enum.GetValues<LossType>())
        {
            Assert.That(
                first.TrackedLosses[loss],
                Is.EqualTo((options with { Loss = loss, EpochsPerCurve = 10 }).Fit().Summary.History[0].ValidationLoss)
            );
        }
    }

    [Test]
    public void DropoutChangesTrainingAndTheSeedRepeatsIt()
    {
        UncleCalibrateOptions options = Fits.Brief() with { Dropout = 0.3 };
        float[] weights = options.Fit().Weights();
        Assert.That(options.Fit().Weights(), Is.EqualTo(weights));
        Assert.That(Fits.Brief().Fit().Weights(), Is.Not.EqualTo(weights));
        Assert.That(options.Fit(seed: 2).Weights(), Is.Not.EqualTo(weights));
    }

    [Test]
    public void EachStepDrawsOtherEpochsInTheirOrder()
    {
        IDataView view = Fits.Small.View();
        Fitting.CurveSet curves = new UncleVal.Calibration.TrainingSelection(view.Schema, Fits.Brief())
            .Read(view, seed: 1)
            .Training;
        UncleVal.Training.LibTorch.LibTorchLoader.Load();
        using var scope = torch.NewDisposeScope();
        var batches = new Batches(
            curves,
            [
                [.. Enumerable.Range(0, curves.Measurements).Select(row => (float)row)],
            ],
            curves.Curves.Count,
            5,
            seed: 1
        );
        float[][] drawn =
        [
            .. Enumerable
                .Range(0, 40)
                .SelectMany(step => Tensors.Values(batches.Get(step, torch.CPU)!.Value.Inputs).Chunk(5)),
        ];

        Assert.That(
            Array.TrueForAll(drawn, rows =>
                rows.Zip(rows[1..]).All(pair => pair.First < pair.Second) && (int)rows[0] / 12 == (int)rows[^1] / 12
            )
        );
        Assert.That(
            drawn.SelectMany(rows => rows).CountBy(row => row % 12).Select(epoch => epoch.Value),
            Is.All.EqualTo(drawn.Length * 5 / 12).Within(4).Percent
        );
    }

    [Test]
    public void TheDeviceFollowsTheContext()
    {
        var ml = new MLContext(1) { GpuDeviceId = 99, FallbackToCpu = false };
        Assert.That(
            () => ml.Transforms.UncleCalibrate(Fits.Brief()).Fit(Fits.Small.View()),
            Throws.TypeOf<UncleValException>().With.Message.Contains("CUDA device 99")
        );
        ml.FallbackToCpu = true;
        UncleCalibrateTransformer model = ml.Transforms.UncleCalibrate(Fits.Brief()).Fit(Fits.Small.View());
        Assert.That(model.Summary.Warnings, Has.Some.Contains("runs on the CPU"));
        Assert.That(model.Weights(), Is.EqualTo(Fits.Brief().Fit().Weights()));
    }

    [Test]
    public void AFitFreesItsTensors([Values] LossType loss)
    {
        UncleCalibrateOptions options = Fits.Brief(ModelType.Mlp, loss) with
        {
            Dropout = 0.1,
            FluxShift = true,
            Penalty = 1,
        };
        options.Fit();
        long live = DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        options.Fit();
        Assert.That(DisposeScopeManager.Statistics.ThreadTotalLiveCount, Is.EqualTo(live));
    }

    [Test]
    public void TheClassicPresetTrainsThePublishedNetwork()
    {
        TrainingSummary summary = (UncleCalibrateOptions.Classic() with { MaxSteps = 3 }).Fit().Summary;
        Assert.That(summary.HiddenSizes, Is.EqualTo(new[] { 300, 300, 400 }));
        Assert.That(
            string.Join(' ', summary.Features),
            Is.EqualTo("Flux FluxErr Extendedness SkyBg Seeing ExpTime DetectorRho DetectorCosPhi DetectorSinPhi")
        );
        Assert.That(summary.History[^1].LearningRate, Is.EqualTo(1e-4));
        Assert.That(summary.History[^1].ValidationLoss, Is.LessThan(summary.History[0].ValidationLoss));
    }

    private static UncleCalibrateTransformer StoppedAt(int step, UncleCalibrateOptions options)
    {
        using var stop = new CancellationTokenSource();
        return (
            options with
            {
                CancellationToken = stop.Token,
                Progress = new AtStep(done => StopIf(done == step)),
            }
        ).Fit();

        void StopIf(bool isTime)
        {
            if (isTime)
                stop.Cancel();
        }
    }

    private sealed class AtStep(Action<long> action) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Stage == "Training")
                action(value.Done);
        }
    }
}
