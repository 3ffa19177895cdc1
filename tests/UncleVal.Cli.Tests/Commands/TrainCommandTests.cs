using Microsoft.ML;

namespace UncleVal.Cli.Tests.Commands;

public sealed class TrainCommandTests : TrainingFixture
{
    private const string Quick = "--model-type constant --max-steps 5";

    [Test]
    public void EveryOptionReachesTheModel()
    {
        File.WriteAllText(Scratch("visits.txt"), "# cloudy\n7, 8\n9\n");
        Command run = RunTrain(
                "--model-type MLP --hidden-sizes 6,4 --dropout 0.1 --flux-shift --flux-cut 500 --features "
                    + "FluxErr,seeing --extra-features zeroPoint "
                    + "--loss chi2 --softening 15 --penalty 0.5 --train-on-measured-flux --tracked-losses kl-lc,ep "
                    + "--epochs-per-curve 8 --learning-rate 1e-3 "
                    + "--schedule plateau --plateau-patience 2 --plateau-cooldown 3 --batch-size 32 --max-steps 6 "
                    + "--validation-interval 2 "
                    + "--early-stopping-patience 9 --max-measurements 90000 --variability-filter classic "
                    + "--max-amplitude 2 --amplitude-error 0.1 "
                    + "--flux-outlier 50 --deviation-outlier off --autocorrelation 6 --point-sources-only "
                    + "--max-magnitude 27 --min-color -0.5 --max-color 3 "
                    + "--validation-start 0.6 --test-start 0.9 --seed 7 --bands g,r --device cuda:99 --fallback-to-cpu "
                    + "--exclude-visits 5,6",
                "--exclude-visits",
                Scratch("visits.txt"),
                "--tensorboard",
                Scratch("logs"),
                "--checkpoint",
                Scratch("kept")
            )
            .Succeeded();

        var same = new UncleCalibrateOptions
        {
            ModelType = ModelType.Mlp,
            HiddenSizes = [6, 4],
            Dropout = 0.1,
            FluxShift = true,
            FluxCut = 500,
            Features = ["FluxErr", "seeing"],
            ExtraFeatures = ["zeroPoint"],
            Loss = LossType.Chi2Total,
            Softening = 15,
            Penalty = 0.5,
            TrainOnMeasuredFlux = true,
            TrackedLosses = [LossType.KLPerLightCurve, LossType.EppsPulleyTotal],
            EpochsPerCurve = 8,
            LearningRate = 1e-3,
            Schedule = LearningRateSchedule.ReduceOnPlateau,
            PlateauPatience = 2,
            PlateauCooldown = 3,
            BatchSize = 32,
            MaxSteps = 6,
            ValidationInterval = 2,
            EarlyStoppingPatience = 9,
            MaxMeasurements = 90_000,
            VariabilityFilter = VariabilityFilter.Classic,
            ClassicThresholds = new()
            {
                MagnitudeAmplitude = 2,
                MaxMagnitudeError = 0.1,
                FluxOutlier = 50,
                DeviationOutlier = double.PositiveInfinity,
                Autocorrelation = 6,
            },
            Cuts = new()
            {
                PointSourcesOnly = true,
                MaxMagnitude = 27,
                MinColor = -0.5,
                MaxColor = 3,
                ExcludedVisits = [5, 6, 7, 8, 9],
            },
            Splits = new SplitBoundaries(0.6, 0.9),
        };
        var ml = new MLContext(7);
        TrainingSummary expected = ml
            .Transforms.UncleCalibrate(same)
            .Fit(ml.Data.LoadLightCurves(Survey, new() { Bands = ["g", "r"] }))
            .Summary;
        TrainingSummary actual = SummaryOf(Model);
        Assert.That(actual.Options, Is.EqualTo(expected.Options));
        Assert.That(actual.History[^1].ValidationLoss, Is.EqualTo(expected.History[^1].ValidationLoss));
        Assert.That(actual.Description, Is.EqualTo(Survey));
        Assert.That(run.Error, Does.Contain("no CUDA device 99"));
        Assert.That((Directory.GetFiles(Scratch("logs")).Length, File.Exists(Scratch("kept"))), Is.EqualTo((1, true)));
    }

    [Test]
    public void OptionsOverrideThePresetAndAClosedFormPrintsPhysicalUnits()
    {
        Command run = RunTrain(
                "--model-type quadrature --preset classic --max-steps 3 --softening none --require-object-properties "
                    + "false"
            )
            .Succeeded();
        IReadOnlyDictionary<string, string> options = SummaryOf(Model).Options;
        Assert.That((options["softening"], options["penalty"], options["batchSize"]), Is.EqualTo(("null", "2", "512")));
        Assert.That(options["cuts"], Does.Match(@"""requireObjectProperties"": ?false"));
        Assert.That(run.Output, Does.Match(@"u0 +b +a0 \(nJy\) +flux cut \(nJy\)"));
        Assert.That(Tool.Run("inspect", Model).Output, Does.Contain("epps-pulley-total"));
        Assert.That(Directory.GetFiles(Scratch("")), Is.EqualTo(new[] { Model }));
    }

    [TestCase("--loss huber", "chi2-per-light-curve")]
    [TestCase("--max-steps many", "--max-steps takes a whole number")]
    [TestCase("--model-type constant --dropout 0.5", "no hidden layers")]
    [TestCase("--flux-outlier 5", "--variability-filter classic")]
    [TestCase("--validation-start 0.9", "Split boundaries")]
    [TestCase("--device tpu", "--device")]
    [TestCase("--exclude-visits nowhere", "--exclude-visits")]
    public void AMistakenOptionIsBadUsage(string options, string message)
    {
        Command run = RunTrain(options);
        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.StartWith("error: ").And.Contain(message));
    }

    [Test]
    public void AModelIsReplacedOnlyOnRequestAndAnInputNever()
    {
        RunTrain(Quick).Succeeded();
        File.Copy(Model, Scratch("first.zip"));
        Assert.That(
            RunTrain(Quick),
            Has.Property("ExitCode")
                .EqualTo(1)
                .And.Property("Error")
                .StartsWith("error: ")
                .And.Property("Error")
                .Contains("--overwrite")
        );
        Assert.That(RunTrain(Quick + " --resume").ExitCode, Is.EqualTo(1));
        Assert.That(RunTrain("--overwrite --warm-start", Model).Error, Does.Contain("never overwritten"));
        Assert.That(File.ReadAllBytes(Model), Is.EqualTo(File.ReadAllBytes(Scratch("first.zip"))));

        RunTrain("--overwrite --max-steps 5 --warm-start", Scratch("first.zip"), "--validation-set", Survey)
            .Succeeded();
        Assert.That(SummaryOf(Model).ModelType, Is.EqualTo(ModelType.Constant));
        Assert.That(SummaryOf(Model).Validation.LightCurves, Is.EqualTo(SummaryOf(Model).Training.LightCurves));
    }

    [Test]
    public void ANaNLossIsBadDataAndLeavesNothing()
    {
        Command run = RunTrain("--model-type linear --loss kl --learning-rate 1000");
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain("NaN").And.Contain("learning rate"));
        Assert.That(Directory.GetFileSystemEntries(Scratch("")), Is.Empty);
    }

    [Test]
    [Long]
    public void AfterAKillAndThenCtrlCAResumedRunIsAnUnbrokenOne()
    {
        const string Long =
            "--model-type mlp --hidden-sizes 8 --dropout 0.1 --batch-size 16 --max-steps 3000 "
            + "--validation-interval 50 --early-stopping-patience 0";
        RunTrain(Long).Succeeded();
        File.Move(Model, Scratch("unbroken.zip"));

        Stopped("dotnet", Train(Long), process => Signal("KILL", process));
        Assert.That(File.Exists(Model), Is.False);
        byte[] killed = File.ReadAllBytes(Checkpoint);
        Assert.That(
            RunTrain(Long + " --resume --seed 5"),
            Has.Property("ExitCode").EqualTo(1).And.Property("Error").Contains("other data, options or seed")
        );

        // A shell's background job ignores SIGINT, and passes that on.
        string[] listening = OperatingSystem.IsLinux() ? ["--default-signal=INT"] : [];
        int exitCode = Stopped(Needs.Program("env"), [.. listening, "dotnet", .. Train(Long + " --resume")], process =>
        {
            Assert.That(
                SpinWait.SpinUntil(() => !File.ReadAllBytes(Checkpoint).SequenceEqual(killed), TimeSpan.FromMinutes(2))
            );
            Signal("INT", process);
        });
        Assert.That((exitCode, SummaryOf(Model).End), Is.EqualTo((130, TrainingEnd.Interrupted)));
        Assert.That(SummaryOf(Model).History, Has.Count.InRange(3, 60));

        Assert.That(RunTrain(Long + " --resume").Succeeded().Error, Does.Not.Contain("from the beginning"));
        Assert.That(WeightsOf(Model), Is.EqualTo(WeightsOf(Scratch("unbroken.zip"))));
        Assert.That(File.Exists(Checkpoint), Is.False);
    }

    [Test]
    public void AnExportedModelScoresAsItsZipDoes()
    {
        RunTrain("--model-type linear --flux-shift --image difference --max-steps 20").Succeeded();
        Tool.Run("export", Model, "--out", Scratch("m.onnx")).Succeeded();
        Assert.That(Tool.Run("export", Model, "--out", Scratch("m.onnx")).ExitCode, Is.EqualTo(1));
        Assert.That(Tool.Run("export", Model, "--out", Model, "--overwrite").ExitCode, Is.EqualTo(1));
        Tool.Run("score", Survey, "--model", Model, "--out", Scratch("zip")).Succeeded();
        Tool.Run("score", Survey, "--model", Scratch("m.onnx"), "--out", Scratch("onnx")).Succeeded();

        string Column(string scored) =>
            "(select unnest(objectForcedSource.psfDiffFluxErr_corrected) e, "
            + "unnest(objectForcedSource.psfDiffFlux_corrected) x "
            + $"from {DuckDb.Quote(Scratch(scored + "/object_lc/dataset/*/*/*.parquet"))})";
        Assert.That(
            DuckDb.Count(
                $"select count(*) from {Column("zip")} a positional join {Column("onnx")} b "
                    + "where abs(a.e - b.e) < 1e-5 * a.e and abs(a.x - b.x) < 1e-4 * a.e"
            ),
            Is.EqualTo(300 * 12 * 6)
        );
    }
}
