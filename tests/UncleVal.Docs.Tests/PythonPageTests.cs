using System.Diagnostics;
using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.OnnxRuntime;

namespace UncleVal.Docs.Tests;

/// <summary>Runs the blocks of docs/python.md on scored catalogs.</summary>
public sealed class PythonPageTests
{
    /// <summary>Follows the page's blocks, and prints what they computed.</summary>
    private const string Report = """
        import json, sys
        print(json.dumps({
            "matrix": input_matrix(good, sys.argv[1:]).ravel().tolist(),
            "u": (good["psfFluxErr_corrected"] / good["psfFluxErr"]).tolist(),
            "uByBand": u_by_band.tolist(),
            "counts": [len(table), len(good), len(rows), len(curve)],
            "power": [float(power.max())],
        }))
        """;

    [Test]
    public void TheBlocksReadOurOutputAndFeedOurExport()
    {
        string python = Needs.Python("pandas", "astropy");
        using var folder = new TempFolder();
        IReadOnlyList<string> names = ScoreAndExport(folder);

        IEnumerable<string> blocks = Blocks().Where(block => !Imports(block, "lsdb")).Select(Runnable);
        File.WriteAllLines(folder["page.py"], [.. blocks, Report]);
        var start = new ProcessStartInfo(python, ["page.py", .. names]) { WorkingDirectory = folder.Path };
        var printed = JsonSerializer.Deserialize<Dictionary<string, float[]>>(Command.Run(start).Succeeded().Output)!;

        Assert.That(printed["counts"], Is.EqualTo(new[] { 3600, 3600, 3600, 10 }));
        Assert.That(printed["uByBand"], Has.Length.EqualTo(6).And.All.GreaterThan(1));
        Assert.That(printed["power"][0], Is.InRange(0.1, 1));

        using var session = new InferenceSession(folder["dp1.onnx"]);
        using var input = OrtValue.CreateTensorValueFromMemory(printed["matrix"], [3600, names.Count]);
        using var options = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> output = session.Run(options, ["input"], [input], ["output"]);
        Assert.That(output[0].GetTensorDataAsSpan<float>().ToArray(), Is.EqualTo(printed["u"]).Within(0.01).Percent);
    }

    [Test]
    public void TheLsdbBlockReadsAScoredCollection()
    {
        string python = Needs.Python("lsdb");
        using var folder = new TempFolder();
        string model = Repository.PathOf("tests/fixtures/v1/Default.zip");
        Command.Uncleval("simulate", "--objects", "200", "--epochs", "5", "--out", folder["survey"]).Succeeded();
        Command.Uncleval("score", folder["survey"], "--model", model, "--out", folder["dp1_calibrated"]).Succeeded();

        string block = Blocks().Single(block => Imports(block, "lsdb"));
        string script = block + "\nprint(len(objects), (measurements['psfFluxErr_corrected'] > 0).sum())";
        var start = new ProcessStartInfo(python, ["-c", script]) { WorkingDirectory = folder.Path };
        int[] counts = [.. Command.Run(start).Succeeded().Output.Split(' ').Select(int.Parse)];

        // The block's cone covers a part of the field, and an object has five epochs in each of six bands.
        Assert.That(counts[0], Is.InRange(10, 190));
        Assert.That(counts[1], Is.EqualTo(30 * counts[0]));
    }

    private static IEnumerable<string> Blocks() =>
        Page.Read(Repository.PathOf("docs/python.md")).Blocks("python").Select(block => block.Lines.ToString());

    private static bool Imports(string block, string module) =>
        block.Contains("import " + module, StringComparison.Ordinal);

    /// <summary>Debian lacks ONNX Runtime, so its block is compiled and not run.</summary>
    private static string Runnable(string block) =>
        Imports(block, "onnxruntime") ? $"compile({JsonSerializer.Serialize(block)}, 'block', 'exec')" : block;

    /// <summary>Returns the names of the exported model's inputs.</summary>
    private static IReadOnlyList<string> ScoreAndExport(TempFolder folder)
    {
        var ml = new MLContext(seed: 1);
        ml.Data.SimulateSurvey(
            folder["survey"],
            new SimulationOptions
            {
                Objects = 60,
                Epochs = 10,
                Layout = SurveyLayout.Flat,
            }
        );
        var recipe = new UncleCalibrateOptions
        {
            ModelType = ModelType.Linear,
            Features = ["Flux", "FluxErr"],
            MaxSteps = 20,
        };
        UncleCalibrateTransformer model = ml
            .Transforms.UncleCalibrate(recipe)
            .Fit(ml.Data.LoadLightCurves(folder["survey"]));
        ml.ScoreCatalog(model, folder["survey/forced_source.parquet"], folder["calibrated.csv"]);
        ml.Model.ExportOnnx(model, folder["dp1.onnx"]);

        // Loading it this way first also turns ONNX Runtime's telemetry off.
        return ml.Model.LoadOnnxErrorModel(folder["dp1.onnx"]).LastTransformer.InputNames;
    }
}
