using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Loading;

/// <summary>
/// Catalogs on a real web server give the light curves that they give on disk, for a part of their bytes.
/// </summary>
public sealed class RemoteCatalogTests
{
    private readonly MLContext ml = new(seed: 1);

    [Test, Long]
    public void ACatalogAsWideAsDp1IsReadInPart()
    {
        using var folder = new TempFolder();
        ml.Data.SimulateSurvey(
            folder["survey"],
            new SimulationOptions
            {
                Objects = 20_000,
                Epochs = 5,
                AsWideAsDp1 = true,
            }
        );
        Assert.That(ShareFetched(folder.Path, "survey"), Is.LessThan(0.25));
    }

    [Test]
    public void RealDp1IsReadInPart() =>
        Assert.That(ShareFetched(Needs.Data("dp1"), "object_collection"), Is.LessThan(1));

    [Test]
    public void AServerWithoutRangesIsReadToo(
        [Values("flat.csv.gz", "flat.fits", "flat-binary2.vot", "flat-zstd.parquet")] string file
    )
    {
        using var nginx = new Nginx(Needs.Data("forms"));
        Assert.That(
            Curves($"{nginx.Address}/whole/{file}"),
            Has.Count.EqualTo(204).And.EqualTo(Curves($"{nginx.Address}/{file}"))
        );
    }

    [NonParallelizable]
    [TestCase("s3", "AWS_ENDPOINT_URL_S3")]
    [TestCase("gs", "STORAGE_EMULATOR_HOST")]
    public void ABucketIsReadThroughItsEndpoint(string scheme, string variable)
    {
        using var nginx = new Nginx(Needs.Data(""));
        using var endpoint = new EnvironmentVariable(variable, nginx.Address);
        Assert.That(
            Curves($"{scheme}://dp1/object_collection"),
            Is.EqualTo(Curves(Needs.Data("dp1/object_collection")))
        );
    }

    /// <summary>The share of the partitions' bytes that reading the band, flux, error and seeing takes.</summary>
    private double ShareFetched(string root, string catalog)
    {
        using var nginx = new Nginx(root);
        Assert.That(Curves($"{nginx.Address}/{catalog}"), Is.Not.Empty.And.EqualTo(Curves(Path.Join(root, catalog))));
        List<(string Path, long Bytes)> served = nginx
            .Served()
            .FindAll(reply => reply.Path.Contains("Npix=", StringComparison.Ordinal));
        string[] files = [.. served.Select(reply => reply.Path).Distinct()];
        long fetched = served.Sum(reply => reply.Bytes);
        long size = files.Sum(file => new FileInfo(root + file).Length);
        TestContext.Out.WriteLine(
            $"{fetched} of {size} bytes in {served.Count} requests for {files.Length} partitions."
        );
        return (double)fetched / size;
    }

    private List<string> Curves(string path)
    {
        IDataView view = ml.Data.LoadLightCurves(path);
        string[] vectors =
        [
            .. new[] { LightCurveColumns.Flux, LightCurveColumns.FluxErr, LightCurveColumns.Seeing }.Where(name =>
                view.Schema.GetColumnOrNull(name) is not null
            ),
        ];
        using DataViewRowCursor cursor = view.GetRowCursor(
            vectors.Append(LightCurveColumns.Band).Select(name => view.Schema[name])
        );
        ValueGetter<VBuffer<float>>[] getters =
        [
            .. vectors.Select(name => cursor.GetGetter<VBuffer<float>>(view.Schema[name])),
        ];
        var curves = new List<string>();
        VBuffer<float> values = default;
        while (cursor.MoveNext())
        {
            curves.Add(
                string.Join(
                    ';',
                    getters.Select(getter =>
                    {
                        getter(ref values);
                        return string.Join(',', values.DenseValues());
                    })
                )
            );
        }
        return curves;
    }
}
