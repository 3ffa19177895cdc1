using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.TorchSharp;
using TorchSharp;
using UncleVal.Tests.Stages;
using UncleVal.Training.LibTorch;

namespace UncleVal.Tests.Training;

[NonParallelizable]
public class LibTorchTests
{
    private readonly MLContext ml = new(seed: 1);
    private readonly List<SyntheticCurve> curves = new SyntheticSurvey { Objects = 15, Epochs = 12 }.Generate();

    [Test]
    public void WithoutLibtorchOnlyAModelWithoutANetworkTrains()
    {
        using var folder = new TempFolder();
        using (FileStream stream = File.Create(folder["curves.idv"]))
            ml.Data.SaveAsBinary(ml.Data.LoadFromEnumerable(curves), stream);
        Command run = Command.Run(
            "dotnet",
            Repository.Program("UncleVal.WithoutLibTorch"),
            "fit",
            folder["curves.idv"]
        );
        Assert.That((run.ExitCode, run.Output), Is.EqualTo((1, "")));
        Assert.That(run.Error, Does.Contain("TorchSharp-cpu"));
        Command
            .Run("dotnet", Repository.Program("UncleVal.WithoutLibTorch"), "fit", folder["curves.idv"], "no network")
            .Succeeded();
    }

    [Test]
    public void MLNetsOwnTorchSharpTrainersLiveInTheSameApplication()
    {
        IDataView data = ml.Data.LoadFromEnumerable(curves);
        var ours = ml.Transforms.UncleCalibrate().Append(ml.Transforms.Conversion.MapValueToKey("Label", "Band"));
        Assert.That(ours.Fit(data).Transform(data).GetColumn<float[]>("U").First(), Is.All.Positive);

        // Fitting their trainer would download weights, so it is only composed with ours.
        SchemaShape shape = ours.Append(
                ml.MulticlassClassification.Trainers.TextClassification(sentence1ColumnName: "Band")
            )
            .GetOutputSchema(Views.Shape(data.Schema));
        Assert.That(shape.Select(column => column.Name), Is.SupersetOf(new[] { "U", "PredictedLabel" }));
    }

    [Test]
    public void TheAdjustedBridgeDiffersInOneFlagWhichReadelfCallsWeak()
    {
        string bridge = Path.Combine(AppContext.BaseDirectory, "libLibTorchSharp.so");
        Needs.That(File.Exists(bridge), "Needs Linux.");
        byte[] original = File.ReadAllBytes(bridge);
        byte[] image = [.. original];
        Assert.That(ElfVersions.TryWeakenUnusedMarker(image));
        Assert.That(image.Zip(original).Count(pair => pair.First != pair.Second), Is.EqualTo(1));

        using var folder = new TempFolder();
        File.WriteAllBytes(folder["copy.so"], image);
        Assert.That(
            Command.Run(Needs.Program("readelf"), "-V", folder["copy.so"]).Output,
            Does.Match(@"GLIBCXX_3\.4\.32\s+Flags: WEAK")
        );

        // Any other symbol of that version would be needed for real.
        "_ZSt21ios_base_library_othrv"u8.CopyTo(
            original.AsSpan(original.AsSpan().IndexOf("_ZSt21ios_base_library_initv"u8))
        );
        Assert.That(ElfVersions.TryWeakenUnusedMarker(original), Is.False);
    }

    [Test]
    [Long]
    public void AHundredCyclesLeakNoTensorsOrHandles()
    {
        using var folder = new TempFolder();
        ml.Data.SimulateSurvey(folder["survey"], new SimulationOptions { Objects = 20, Epochs = 12 });
        (long Tensors, int Handles) Cycles(int count)
        {
            for (int cycle = 0; cycle < count; cycle++)
            {
                IDataView data = ml.Data.LoadLightCurves(folder["survey"]);
                UncleCalibrateOptions options =
                    cycle % 2 == 0
                        ? new()
                        : new()
                        {
                            ModelType = ModelType.Mlp,
                            Loss = LossType.EppsPulleyTotal,
                            Softening = 20,
                            Penalty = 2,
                            Dropout = 0.1,
                        };
                options = options with
                {
                    HiddenSizes = [4],
                    MaxSteps = 3,
                    CheckpointPath = folder["checkpoint"],
                    TensorBoardDirectory = folder["events"],
                };
                Assert.That(
                    ml.Transforms.UncleCalibrate(options).Fit(data).Transform(data).GetColumn<float[]>("U").Count(),
                    Is.EqualTo(120)
                );
            }
            using var process = Process.GetCurrentProcess();
            return (DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount, process.HandleCount);
        }

        (long tensors, int handles) = Cycles(2);
        (long tensorsAfter, int handlesAfter) = Cycles(100);
        Assert.That(tensorsAfter, Is.EqualTo(tensors));
        Assert.That(handlesAfter, Is.LessThan(handles + 10));
    }
}
