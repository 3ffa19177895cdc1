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
    private const string Version = "v3";

    private static readonly SyntheticField Field = new()
    {
        Stars = 600,
        Visits = 8,
        Bands = ["g", "r"],
        Detectors = 2,
        VisitSpread = 0.3,
        DetectorSpread = 0.2,
    };

    internal static IEnumerable<KeyValuePair<string, Func<MLContext, ITransformer>>> All =>
        Recipes.Concat(FieldRecipes);

    /// <summary>The stages that know visits, which are scored on <see cref="Fixtures.FieldFile"/>.</summary>
    internal static Dictionary<string, Func<MLContext, ITransformer>> FieldRecipes { get; } =
        new()
        {
            ["DefaultWithVisitsById"] = ml => ml.Transforms.UncleCalibrate().Fit(FieldView(ml)),
            ["DefaultWithVisitsByTime"] = ml => ml.Transforms.UncleCalibrate().Fit(WithoutIds(ml, FieldView(ml))),
            ["Detrend"] = ml => ml.Transforms.Detrend().Fit(WithZeroPoints(ml)),
            ["DetrendWithSlowNoise"] = ml => ml.Transforms.Detrend().Fit(WithSlowNoise(ml)),
            ["BinLightCurves"] = ml => ml.Transforms.BinLightCurves(days: 3).Fit(WithSlowNoise(ml)),
            ["FindVariables"] = ml => ml.Transforms.FindVariables().Fit(FieldView(ml)),
            ["FindPeriods"] = ml => ml.Transforms.FindPeriods().Fit(FieldView(ml)),
            ["FeaturizeLightCurves"] = ml => ml.Transforms.FeaturizeLightCurves().Fit(FieldView(ml)),
        };

    private static Dictionary<string, Func<MLContext, ITransformer>> Recipes { get; } =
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

        if (!File.Exists(Fixtures.FieldFile))
            WriteJson(Fixtures.FieldFile, (Field with { Stars = 11, Seed = 3 }).Generate());

        // Only the stages whose format is new are written again.
        foreach ((string name, Func<MLContext, ITransformer> fit) in All.Where(recipe => IsNew(recipe.Key)))
            WriteModel(name, fit);
        WriteCheckpoint();
    }

    private static bool IsNew(string name) =>
        name == "Detrend" || Directory.GetFiles(Fixtures.Root, name + ".zip", SearchOption.AllDirectories).Length == 0;

    private static void WriteModel(string name, Func<MLContext, ITransformer> fit)
    {
        string path = Path.Combine(Fixtures.Root, Version, name + ".zip");
        if (File.Exists(path))
            return;
        var ml = new MLContext(seed: 1);
        ITransformer model = fit(ml);
        IDataView curves = Fixtures.CurvesFor(name);
        ml.Model.Save(model, curves.Schema, path);
        WriteJson(Path.ChangeExtension(path, ".json"), Fixtures.Scores(model, curves));
    }

    private static void WriteCheckpoint()
    {
        string path = Fixtures.CheckpointOf(Version);
        if (File.Exists(path))
            return;
        using var folder = new TempFolder();
        UncleCalibrateOptions options = Fixtures.CheckpointedRun(folder["checkpoint"], step =>
        {
            if (step == 10)
                File.Copy(folder["checkpoint"], path);
        });
        ITransformer unbroken = new MLContext(seed: 1).Transforms.UncleCalibrate(options).Fit(Fixtures.Curves());
        WriteJson(path + ".json", Fixtures.Scores(unbroken, Fixtures.Curves()));
    }

    private static IDataView FieldView(MLContext ml) => ml.Data.LoadFromEnumerable(Field.Generate());

    /// <summary>The field with each visit's fluxes off by up to 3%.</summary>
    private static IDataView WithZeroPoints(MLContext ml)
    {
        static FieldCurve Shifted(FieldCurve curve) =>
            curve with
            {
                Flux = [.. curve.Flux.Zip(curve.Visit, (flux, visit) => flux * (1 + (0.03f * MathF.Sin(visit))))],
            };
        return ml.Data.LoadFromEnumerable(Field.Generate().ConvertAll(Shifted));
    }

    /// <summary>The field with four visits a night, on which each star has an offset of its own.</summary>
    private static IDataView WithSlowNoise(MLContext ml)
    {
        var random = new Random(1);
        FieldCurve Wandering(FieldCurve curve)
        {
            float[] offsets = [.. curve.Flux.Select(_ => (float)SyntheticSurvey.Normal(random))];
            return curve with
            {
                Mjd = [.. curve.Mjd.Select((_, i) => 60_000 + (i / 4) + (0.01 * (i % 4)))],
                Flux = [.. curve.Flux.Select((flux, i) => flux + (offsets[i / 4] * curve.FluxErr[i]))],
            };
        }
        return ml.Data.LoadFromEnumerable((Field with { Stars = 200, Visits = 40 }).Generate().ConvertAll(Wandering));
    }

    private static IDataView WithoutIds(MLContext ml, IDataView curves) =>
        ml.Transforms.DropColumns(LightCurveColumns.Visit).Fit(curves).Transform(curves);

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
