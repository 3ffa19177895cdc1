using System.Text.Json;
using Microsoft.ML;

namespace UncleVal.Cli.Tests.StoredFormats;

/// <summary>
/// Writes the fixtures that are missing, and replaces none. It is not a test: run it for a new model type or format
/// version, with <c>UNCLEVAL_WRITE_FIXTURES=1 dotnet test tests/UncleVal.Cli.Tests --filter FixtureTests</c>.
/// </summary>
[SetUpFixture]
public class FixtureWriter
{
    private const string Version = "v1";

    internal static Dictionary<string, Func<MLContext, ITransformer>> Recipes { get; } =
        new(
            Enum.GetValues<ModelType>()
                .Select(type =>
                    KeyValuePair.Create<string, Func<MLContext, ITransformer>>($"{type}", ml => Calibration(ml, type))
                )
        )
        {
            ["DefaultWithNetwork"] = ml =>
                ml.Transforms.UncleCalibrate().Fit(Survey(ml, objects: 4000, Truths.Rippled)),
            ["DefaultForDifference"] = ml => ml.Transforms.UncleCalibrate().Fit(Fixtures.AsDifference(Survey(ml))),
            ["DetectVariability"] = ml => ml.Transforms.DetectVariability().Fit(Survey(ml)),
            ["DetectVariabilityClassic"] = ml =>
                ml.Transforms.DetectVariability(filter: VariabilityFilter.Classic).Fit(Survey(ml)),
            ["UncleScale"] = ml => ml.Transforms.UncleScale().Fit(Survey(ml)),
            ["Whiten"] = ml => ml.Transforms.Whiten().Fit(Survey(ml)),
            ["Onnx"] = ml =>
            {
                using var folder = new TempFolder();
                ml.Model.ExportOnnx(Calibration(ml, ModelType.Linear), folder["model.onnx"]);
                return ml.Model.LoadOnnxErrorModel(folder["model.onnx"]);
            },
        };

    [OneTimeSetUp]
    public void WriteMissingFixtures()
    {
        if (Environment.GetEnvironmentVariable("UNCLEVAL_WRITE_FIXTURES") != "1")
            return;

        Directory.CreateDirectory(Path.Combine(Fixtures.Root, Version));
        if (!File.Exists(Fixtures.CurvesFile))
        {
            WriteJson(
                Fixtures.CurvesFile,
                new SyntheticSurvey
                {
                    Objects = 10,
                    Epochs = 6,
                    Variables = 0.5,
                    Seed = 3,
                }.Generate()
            );
        }

        foreach ((string name, Func<MLContext, ITransformer> fit) in Recipes)
        {
            string path = Path.Combine(Fixtures.Root, Version, name + ".zip");
            if (File.Exists(path))
                continue;
            var ml = new MLContext(seed: 1);
            ITransformer model = fit(ml);
            ml.Model.Save(model, Fixtures.Curves().Schema, path);
            WriteJson(Path.ChangeExtension(path, ".json"), Fixtures.Scores(model));
        }

        if (!File.Exists(Fixtures.Checkpoint))
        {
            using var folder = new TempFolder();
            UncleCalibrateOptions options = Fixtures.CheckpointedRun(folder["checkpoint"], step =>
            {
                if (step == 10)
                    File.Copy(folder["checkpoint"], Fixtures.Checkpoint);
            });
            WriteJson(
                Fixtures.Checkpoint + ".json",
                Fixtures.Scores(new MLContext(seed: 1).Transforms.UncleCalibrate(options).Fit(Fixtures.Curves()))
            );
        }
    }

    private static IDataView Survey(MLContext ml, int objects = 300, Func<Conditions, double>? truth = null) =>
        ml.Data.LoadFromEnumerable(
            new SyntheticSurvey { Objects = objects, Truth = truth ?? Truths.LikeDp1 }.Generate()
        );

    private static UncleCalibrateTransformer Calibration(MLContext ml, ModelType type) =>
        ml
            .Transforms.UncleCalibrate(
                new UncleCalibrateOptions
                {
                    ModelType = type,
                    HiddenSizes = type is ModelType.Mlp or ModelType.MagnitudeFloorMlp ? [6, 5] : null,
                    FluxShift = type == ModelType.Mlp,
                    MaxSteps = 100,
                }
            )
            .Fit(Survey(ml));

    private static void WriteJson<T>(string path, T value) =>
        File.WriteAllText(path, JsonSerializer.Serialize(value) + "\n");
}
