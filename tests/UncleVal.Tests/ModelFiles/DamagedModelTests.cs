using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.MLNetInternals;
using UncleVal.ModelFiles;
using UncleVal.Pipelines;
using UncleVal.Tests.Stages;

namespace UncleVal.Tests.ModelFiles;

public class DamagedModelTests
{
    private readonly MLContext ml = new(seed: 1);
    private IDataView data;
    private UncleCalibrateTransformer model;

    [OneTimeSetUp]
    public void Train()
    {
        data = ml.Data.LoadFromEnumerable(new SyntheticSurvey { Objects = 20, Epochs = 12 }.Generate());
        model = ml
            .Transforms.UncleCalibrate(
                new UncleCalibrateOptions
                {
                    ModelType = ModelType.Mlp,
                    HiddenSizes = [4],
                    MaxSteps = 2,
                }
            )
            .Fit(data);
    }

    [TestCase("uncleval.json", "\"formatVersion\": 2", "\"formatVersion\": 4", "newer UncleVal")]
    [TestCase("uncleval.json", "uncleCalibrate", "System.Diagnostics.Process", "newer UncleVal")]
    [TestCase("uncleval.json", "checksums", "other", "damaged")]
    [TestCase("model.json", "Mlp", "Linear", "checksum")]
    public void AChangedZipIsRefusedWithItsCause(string entry, string from, string to, string cause)
    {
        using var zip = new MemoryStream();
        zip.Write(Views.Zip(model, data.Schema));
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream stream = archive.Entries.Single(found => found.Name == entry).Open();
            byte[] changed = Encoding.UTF8.GetBytes(
                new StreamReader(stream).ReadToEnd().Replace(from, to, StringComparison.Ordinal)
            );
            stream.SetLength(0);
            stream.Write(changed);
        }

        Exception? error = Assert.Catch(() => Views.Load(zip.ToArray()));
        while (error is not (null or UncleValException))
            error = error.InnerException;
        Assert.That(error?.Message, Does.Contain(cause));
    }

    /// <summary>The checksums are right here, as they would be in a file made to do harm.</summary>
    [TestCase("\"rows\": 4", "\"rows\": 2000000000")]
    [TestCase("\"rows\": 4", "\"rows\": -4")]
    [TestCase("\"hiddenSizes\": [\n    4", "\"hiddenSizes\": [2000000000")]
    [TestCase("\"hiddenSizes\": [\n    4", "\"hiddenSizes\": [4096, 4096, 4096")]
    [TestCase("\"extraBasis\": []", "\"extraBasis\": [{\"variable\": 999}]")]
    [TestCase("\"g\"", "null")]
    public void SizesAreCheckedBeforeAnythingIsAllocated(string from, string to)
    {
        StageFile file = model.ToFile();
        Assert.That(Encoding.UTF8.GetString(file["model.json"]), Does.Contain(from));
        file["model.json"] = Encoding.UTF8.GetBytes(
            Encoding.UTF8.GetString(file["model.json"]).Replace(from, to, StringComparison.Ordinal)
        );

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(
            () => StageLoader.Load(ml, file),
            Throws.TypeOf<UncleValException>().With.Message.Contains("damaged")
        );
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(5_000_000));
    }

    [Test]
    public void AZipWithAChangedByteIsRefusedOrScoresAsBefore()
    {
        byte[] zip = Views.Zip(model, data.Schema);
        float[] expected = model.Transform(data).GetColumn<float[]>("U").First();
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 300; round++)
        {
            byte[] changed = [.. zip];
            changed[random.Next(zip.Length)] ^= (byte)(1 << random.Next(8));
            ITransformer? loaded = null;
            try
            {
                loaded = Views.Load(changed);
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                refused++;
            }
            if (loaded is not null)
                Assert.That(loaded.Transform(data).GetColumn<float[]>("U").First(), Is.EqualTo(expected));
        }
        Assert.That(refused, Is.GreaterThan(100));
    }

    [Test]
    public void AnMLNetWhoseInternalsHaveMovedGetsAClearMessage()
    {
        Assert.That(
            () => MLNetHost.Of(new object()),
            Throws
                .TypeOf<UncleValException>()
                .With.Message.Match(@"ML\.NET \(6\.0\.0.*IInternalCatalog.*Reference Microsoft\.ML")
        );
        Assert.That(
            () => ModelZipEntry.CheckHeader(context: new object()),
            Throws.TypeOf<UncleValException>().With.Message.Contains("CheckVersionInfo")
        );
    }
}
