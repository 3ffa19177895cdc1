using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using UncleVal.Exporting;
using UncleVal.Expressions;
using UncleVal.Tests.Training;

namespace UncleVal.Onnx.Tests;

public sealed class ExportTests
{
    /// <summary>
    /// The survey with missing features, extreme fluxes and unusable measurements among the ordinary ones.
    /// </summary>
    private static readonly List<SyntheticCurve> Awkward =
    [
        .. Fits.Small.Select(
            (curve, i) =>
                i % 9 > 0
                    ? curve
                    : curve with
                    {
                        Extendedness = float.NaN,
                        Seeing = [float.NaN, 0, -1, float.PositiveInfinity, 50, .. curve.Seeing[5..]],
                        Flux = [-3e4f, 0, 2e8f, float.NaN, .. curve.Flux[4..]],
                        FluxErr = [.. curve.FluxErr[..^3], 0, -1, float.NaN],
                    }
        ),
    ];

    [OneTimeSetUp]
    public void StayOffTheNetwork() => RuntimeTelemetry.TurnOff();

    [Test]
    public void OnnxRuntimeGivesTheSameU([Values] ModelType type, [Values] ImageKind image)
    {
        IDataView View(List<SyntheticCurve> curves) =>
            image == ImageKind.Direct ? curves.View() : curves.View().AsDifference();
        using var folder = new TempFolder();
        UncleCalibrateTransformer model = Fits.Scrambled(type, View(Fits.Small));
        new MLContext().Model.ExportOnnx(model, folder["m.onnx"]);
        float[] expected = model.Scores(View(Awkward));

        using var session = new InferenceSession(folder["m.onnx"]);
        string[] names = JsonSerializer.Deserialize<string[]>(session.ModelMetadata.CustomMetadataMap["input_names"])!;
        float[] matrix =
        [
            .. Awkward.SelectMany(curve =>
                curve.Flux.SelectMany((_, i) => names.Select(name => RawValue(curve, i, name)))
            ),
        ];
        foreach (int rows in new[] { 1, 2, expected.Length })
        {
            (long[] shape, float[] output) = Run(session, matrix, rows, names.Length);
            Assert.That(shape, Is.EqualTo(new long[] { rows, model.Model.ShiftsFlux ? 2 : 1 }));
            Assert.That(
                Fits.Mismatch([.. output.Chunk((int)shape[1]).Select(row => row[0])], expected[..rows]),
                Is.LessThan(1e-5)
            );
        }

        ITransformer imported = new MLContext().Model.LoadOnnxErrorModel(folder["m.onnx"]).Reloaded();
        Assert.That(Fits.Mismatch(imported.Scores(View(Awkward)), expected), Is.LessThan(1e-5));
        if (model.Model.ShiftsFlux)
        {
            float[][] fluxes =
            [
                .. new[] { imported, model }.Select(m => m.Scores(View(Fits.Small), LightCurveColumns.CorrectedFlux)),
            ];
            Assert.That(
                fluxes[0].Zip(fluxes[1], (a, b) => Math.Abs(a - b) / (1000 + Math.Abs(b))).Max(),
                Is.LessThan(1e-5)
            );
        }
    }

    [Test]
    public void SoItDoesForADefaultModelWithANetworkProductsHingesAndBounds()
    {
        using var folder = new TempFolder();
        var ml = new MLContext();
        var model = (UncleCalibrateTransformer)
            ml.Model.Load(Repository.PathOf("tests/fixtures/v1/DefaultWithNetwork.zip"), out _);
        Assert.That(model.Trained.Spec is { HiddenSizes.Count: > 0, ExtraBasis.Count: > 0, OutputRanges.Count: > 0 });
        ml.Model.ExportOnnx(model, folder["m.onnx"]);
        Assert.That(
            Fits.Mismatch(
                ml.Model.LoadOnnxErrorModel(folder["m.onnx"]).Scores(Awkward.View()),
                model.Scores(Awkward.View())
            ),
            Is.LessThan(1e-5)
        );
    }

    [Test]
    public void TheClassicNetworkHasThePublishedInterfaceAndPassesOnnxsChecker()
    {
        using var folder = new TempFolder();
        IDataView curves = Fits.Small.View().AsDifference();
        UncleCalibrateTransformer model = (
            UncleCalibrateOptions.Classic() with
            {
                MaxSteps = 4,
                LearningRate = 1e-3,
            }
        ).Fit(curves);
        new MLContext().Model.ExportOnnx(model, folder["m.onnx"]);
        TransformerChain<OnnxModelTransformer> imported = new MLContext().Model.LoadOnnxErrorModel(folder["m.onnx"]);

        Assert.That(
            string.Join(' ', imported.LastTransformer.InputNames),
            Is.EqualTo(
                "x err psfFlux extendedness skyBg seeing expTime detector_rho detector_cos_phi detector_sin_phi "
                    + "is_u_band is_g_band is_r_band is_i_band is_z_band is_y_band"
            )
        );
        Assert.That(model.Scores(curves).Average(), Is.GreaterThan(1.01));
        Assert.That(Fits.Mismatch(imported.Scores(curves), model.Scores(curves)), Is.LessThan(1e-5));
        Command
            .Run(
                Needs.Python("onnx"),
                "-c",
                "import onnx, sys; onnx.checker.check_model(onnx.load(sys.argv[1]), full_check=True)",
                folder["m.onnx"]
            )
            .Succeeded();
    }

    [Test]
    public void AFeatureNamedAsAnInputOfTheInterfaceStaysItself(
        [Values("x", "is_g_band", "catalog.x", "ψ \"1\"")] string name
    )
    {
        using var folder = new TempFolder();
        IDataView curves = new MLContext()
            .Transforms.CopyColumns(name, nameof(SyntheticCurve.TrueU))
            .Fit(Fits.Small.View())
            .Transform(Fits.Small.View());
        UncleCalibrateTransformer model = (Fits.Brief(ModelType.Linear) with { ExtraFeatures = [name] }).Fit(curves);
        new MLContext().Model.ExportOnnx(model, folder["m.onnx"]);
        Assert.That(
            Fits.Mismatch(
                new MLContext().Model.LoadOnnxErrorModel(folder["m.onnx"]).Scores(curves),
                model.Scores(curves)
            ),
            Is.LessThan(1e-5)
        );
    }

    [Test]
    public void OperationsThatNoModelUsesYetAreExportedToo()
    {
        Expr given = Expr.Input("b");
        Expr formula = Expr.Concat(Expr.Of(new Parameter("p", 1, [7, 8])), Expr.Input("a").Equal(3), given);
        using var session = new InferenceSession(OnnxExport.File(OnnxGraph.Of(formula, ["a"], given), []));
        Assert.That(Run(session, [3, 5, 4, 6], 2, 2).Values, Is.EqualTo(new[] { 7, 8, 1, 5, 7, 8, 0, 6 }));
    }

    [Test]
    public void AnExistingFileIsReplacedOnlyOnRequest()
    {
        using var folder = new TempFolder();
        UncleCalibrateTransformer model = Fits.Brief(ModelType.Constant).Fit();
        File.WriteAllText(folder["m.onnx"], "mine");
        Assert.That(
            () => new MLContext().Model.ExportOnnx(model, folder["m.onnx"]),
            Throws.TypeOf<UncleValException>()
        );
        Assert.That(File.ReadAllText(folder["m.onnx"]), Is.EqualTo("mine"));
        new MLContext().Model.ExportOnnx(model, folder["m.onnx"], overwrite: true);
        Assert.That(File.ReadAllBytes(folder["m.onnx"]), Is.EqualTo(OnnxExport.Bytes(model.Trained)));
    }

    [Test]
    public void TheMetadataSaysWhenVisitScalesAreLeftOut([Values] bool omitted)
    {
        using var session = new InferenceSession(
            OnnxExport.Bytes(Fits.Brief(ModelType.Constant).Fit().Trained, omitted)
        );
        Assert.That(
            session.ModelMetadata.CustomMetadataMap.GetValueOrDefault("uncleval_omits"),
            Is.EqualTo(omitted ? "visit_scales" : null)
        );
    }

    [Test]
    public void TheLibraryDoesNotNeedOnnxRuntime() =>
        Assert.That(
            typeof(UncleCalibrateTransformer).Assembly.GetReferencedAssemblies().Select(name => name.Name),
            Has.None.Contains("Onnx")
        );

    private static (long[] Shape, float[] Values) Run(InferenceSession session, float[] matrix, int rows, int columns)
    {
        using var input = OrtValue.CreateTensorValueFromMemory(matrix[..(rows * columns)], [rows, columns]);
        using var options = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> output = session.Run(options, ["input"], [input], ["output"]);
        return (output[0].GetTensorTypeAndShape().Shape, output[0].GetTensorDataAsSpan<float>().ToArray());
    }

    private static float RawValue(SyntheticCurve curve, int i, string name) =>
        name switch
        {
            "x" => curve.Flux[i],
            "err" => curve.FluxErr[i],
            "psfFlux" or "skyBg" => curve.SkyBg[i],
            "extendedness" => curve.Extendedness,
            "seeing" => curve.Seeing[i],
            "expTime" => curve.ExpTime[i],
            "detector_rho" => curve.DetectorRho[i],
            "detector_cos_phi" => curve.DetectorCosPhi[i],
            "detector_sin_phi" => curve.DetectorSinPhi[i],
            _ => name == $"is_{curve.Band}_band" ? 1 : 0,
        };
}
