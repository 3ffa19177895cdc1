using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.ModelFiles;
using UncleVal.Pipelines;
using UncleVal.Tests.Training;

namespace UncleVal.Onnx.Tests;

/// <summary>The models are written by foreign_models.py.</summary>
public sealed class ImportTests
{
    private static readonly SyntheticCurve[] Curves =
    [
        .. new SyntheticSurvey { Objects = 3, Epochs = 303 }
            .Generate()
            .Where(curve => curve.Band is "g" or "r"),
    ];

    private TempFolder folder;

    [OneTimeSetUp]
    public void WriteModels()
    {
        folder = new TempFolder();
        Command
            .Run(Needs.Python("onnx"), Path.Combine(AppContext.BaseDirectory, "foreign_models.py"), folder.Path)
            .Succeeded();
    }

    [OneTimeTearDown]
    public void DeleteModels() => folder.Dispose();

    [Test]
    public void InputsAreFoundByNameAndTheZipStandsAlone([Values("plain", "fixed", "external")] string name)
    {
        using var copy = new TempFolder();
        foreach (string file in Directory.GetFiles(folder[name]))
            File.Copy(file, copy[Path.GetFileName(file)]);
        ITransformer model = new MLContext().Model.LoadOnnxErrorModel(copy["m.onnx"]);
        Array.ForEach(Directory.GetFiles(copy.Path), File.Delete);

        Assert.That(Fits.Mismatch(model.Scores(Curves.View()), TrueU(Curves)), Is.LessThan(1e-6));
        Assert.That(
            model.Reloaded().Scores(Curves.View(), LightCurveColumns.CorrectedFluxErr),
            Is.EqualTo(model.Scores(Curves.View(), LightCurveColumns.CorrectedFluxErr))
        );
    }

    [Test]
    public void TypicalValuesStandInForMissingOnesWithAWarning()
    {
        var ml = new MLContext();
        List<string> log = [];
        ml.Log += (_, entry) => log.Add(entry.RawMessage);
        IDataView gappy = Curves.Select(curve => curve with { Seeing = [float.NaN, .. curve.Seeing[1..]] }).View();
        gappy = ml.Transforms.DropColumns(LightCurveColumns.ExpTime).Fit(gappy).Transform(gappy);
        float[] expected = TrueU(
            Curves.Select(curve =>
                curve with
                {
                    Seeing = [1.1f, .. curve.Seeing[1..]],
                    ExpTime = [.. curve.Flux.Select(_ => 30f)],
                }
            )
        );

        ITransformer model = ml.Model.LoadOnnxErrorModel(folder["plain/m.onnx"]);
        Assert.That(Fits.Mismatch(model.Scores(gappy), expected), Is.LessThan(1e-6));
        Assert.That(Fits.Mismatch(model.Reloaded().Scores(gappy), expected), Is.LessThan(1e-6));
        Assert.That(log, Has.One.Contains("'expTime'").And.One.Contains("typical"));
    }

    [Test]
    public void WithoutFillingAMissingValueGivesNaN()
    {
        IDataView gappy = new[] { Curves[0] with { Seeing = [float.NaN, .. Curves[0].Seeing[1..]] } }.View();
        float[] u = Load("plain", new() { FillMissingValues = false }).Reloaded().Scores(gappy);
        Assert.That(u.Select(float.IsNaN), Is.EqualTo(u.Select((_, i) => i == 0)));
    }

    [Test]
    public void AMissingColumnOrAnUnknownBandIsAnErrorThatNamesIt()
    {
        IDataView lacking = new MLContext()
            .Transforms.DropColumns(LightCurveColumns.Seeing)
            .Fit(Curves.View())
            .Transform(Curves.View());
        Assert.That(
            () => Load("plain").Transform(lacking),
            Throws.TypeOf<UncleValException>().With.Message.Contains("'Seeing'")
        );
        Assert.That(
            () => Load("plain").Scores(Fits.Small.View()),
            Throws.TypeOf<UncleValException>().With.Message.Contains("band 'u'")
        );
    }

    [Test]
    public void SingleMeasurementsAreScoredFromSeveralThreads()
    {
        TransformerChain<OnnxModelTransformer> model = Load("bandless");
        Parallel.For(0, 4, thread =>
        {
            using var engine = new MLContext().Model.CreatePredictionEngine<Alert, Corrected>(model);
            for (int err = 1; err < 200; err++)
            {
                Assert.That(
                    engine.Predict(new Alert { Flux = thread * 1e6f, FluxErr = err }).U,
                    Is.EqualTo(1 + (0.1 * thread) + (1e-4 * err)).Within(1e-6)
                );
            }
            Assert.That(engine.Predict(new Alert { Flux = 1, FluxErr = 0 }).U, Is.NaN);
        });
    }

    [TestCase("plain", null, ImageKind.Direct)]
    [TestCase("science", null, ImageKind.Difference)]
    [TestCase("configured", null, ImageKind.Difference)]
    [TestCase("configured", ImageKind.Direct, ImageKind.Direct)]
    [TestCase("bandless", ImageKind.Difference, ImageKind.Difference)]
    public void TheImageComesFromTheInputsTheUserOrTheConfiguration(
        string name,
        ImageKind? chosen,
        ImageKind expected
    ) =>
        Assert.That(
            ((IEnumerable<ITransformer>)Load(name, new() { Image = chosen }).Reloaded())
                .OfType<OnnxModelTransformer>()
                .Single()
                .Image,
            Is.EqualTo(expected)
        );

    [Test]
    public void InputsCanBeNamedByTheUser()
    {
        ITransformer model = Load("unnamed", new() { InputNames = Load("plain").LastTransformer.InputNames });
        Assert.That(Fits.Mismatch(model.Scores(Curves.View()), TrueU(Curves)), Is.LessThan(1e-6));
    }

    [TestCase("parent", "outside its own folder")]
    [TestCase("absolute", "outside its own folder")]
    [TestCase("link", "is a link")]
    [TestCase("missing", "'m.onnx.data', which is missing")]
    [TestCase("short", "too short")]
    [TestCase("unnamed", "input_names")]
    [TestCase("miscounted", "takes 6 inputs")]
    [TestCase("wide", "not an error model")]
    [TestCase("newer", "newer UncleVal")]
    [TestCase("nowhere", "no file")]
    public void ABadModelIsRefusedWithItsCause(string name, string cause) =>
        Assert.That(
            () => Load(name),
            Throws.TypeOf<UncleValException>().With.Message.Contains(cause).And.Message.Contains(name)
        );

    [Test]
    public void AModelInAZipReadsNoFile()
    {
        StageFile file = Load("plain").LastTransformer.ToFile();
        file["model.onnx"] = File.ReadAllBytes(folder["external/m.onnx"]);
        Assert.That(
            () => StageLoader.Load(new MLContext(), file),
            Throws.TypeOf<UncleValException>().With.Message.Contains("outside its own folder")
        );
    }

    [Test]
    public void ADamagedFileLoadsOrIsRefused()
    {
        byte[] whole = File.ReadAllBytes(folder["external/m.onnx"]);
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = whole[..(trial % 4 == 0 ? random.Next(1, whole.Length) : whole.Length)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(folder["external/damaged.onnx"], bytes);
            try
            {
                new MLContext().Model.LoadOnnxErrorModel(folder["external/damaged.onnx"]);
            }
            catch (UncleValException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.GreaterThan(150));
    }

    private static float[] TrueU(IEnumerable<SyntheticCurve> curves) =>
        [
            .. curves.SelectMany(c =>
                c.Flux.Select(
                    (flux, i) =>
                        (float)(
                            1
                            + (1e-7 * flux)
                            + (1e-4 * c.FluxErr[i])
                            + (0.1 * c.Seeing[i])
                            + (0.01 * c.ExpTime[i])
                            + (c.Band == "g" ? 0.2 : 0.3)
                        )
                )
            ),
        ];

    private TransformerChain<OnnxModelTransformer> Load(string name, OnnxModelOptions? options = null) =>
        new MLContext().Model.LoadOnnxErrorModel(folder[$"{name}/m.onnx"], options);

    private sealed class Alert
    {
        public float Flux { get; set; }

        public float FluxErr { get; set; }
    }

    private sealed class Corrected
    {
        public float U { get; set; }
    }
}
