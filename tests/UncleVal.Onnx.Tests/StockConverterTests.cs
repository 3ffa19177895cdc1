using Microsoft.ML;
using UncleVal.Tests.Training;

namespace UncleVal.Onnx.Tests;

public sealed class StockConverterTests
{
    private readonly MLContext ml = new(seed: 1);

    [Test]
    public void ConvertToOnnxNamesOurExporterAndWritesNothing()
    {
        IDataView curves = Fits.Small.View();
        UncleCalibrateTransformer model = Fits.Brief(ModelType.Constant).Fit();
        ITransformer chain = model.Append(ml.Transforms.CopyColumns("Copy", "U").Fit(model.Transform(curves)));
        using var file = new MemoryStream();
        foreach (ITransformer ours in new[] { model, chain })
        {
            Assert.That(
                () => ml.Model.ConvertToOnnx(ours, curves, file),
                Throws.TypeOf<UncleValException>().With.Message.Contains("ml.Model.ExportOnnx")
            );
        }
        Assert.That(file.Length, Is.Zero);
    }

    [Test]
    public void AStockModelOfOurOutputIsStillConverted()
    {
        IDataView scored = Fits.Brief(ModelType.Constant).Fit().Transform(Fits.Small.View());
        using var file = new MemoryStream();
        ml.Model.ConvertToOnnx(ml.Transforms.CopyColumns("Copy", "U").Fit(scored), scored, file);
        Assert.That(file.Length, Is.Positive);
    }
}
