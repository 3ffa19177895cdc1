using UncleVal.Storage.Remote;

namespace UncleVal.Catalogs.Tests.Storage.Remote;

/// <summary>Requests go only to loopback. Amazon's and Google's addresses are formed, but nothing is sent.</summary>
[NonParallelizable]
public sealed class S3BucketsTests
{
    [TestCase(null, "s3://data/a b/Npix=1", "https://data.s3.amazonaws.com/a%20b/Npix%3D1")]
    [TestCase("af-south-1", "s3://data/a", "https://data.s3.af-south-1.amazonaws.com/a")]
    [TestCase("cn-north-1", "s3://data/a", "https://data.s3.cn-north-1.amazonaws.com.cn/a")]
    [TestCase("us-west-2", "s3://my.data/a", "https://s3.us-west-2.amazonaws.com/my.data/a")]
    public void AmazonsAddressesFollowTheRegionVariable(string? region, string path, string address)
    {
        using var endpoint = new EnvironmentVariable("AWS_ENDPOINT_URL", null);
        using var s3Endpoint = new EnvironmentVariable("AWS_ENDPOINT_URL_S3", null);
        using var defaultRegion = new EnvironmentVariable("AWS_DEFAULT_REGION", null);
        using var chosenRegion = new EnvironmentVariable("AWS_REGION", region);
        Assert.That(S3Buckets.FromEnvironment().Get(path).Address.AbsoluteUri, Is.EqualTo(address));
    }

    [TestCase(null, "https://storage.googleapis.com/my.data/a%20b")]
    [TestCase("127.0.0.1:4443", "http://127.0.0.1:4443/my.data/a%20b")]
    public void GooglesAddressesFollowTheEmulatorVariable(string? host, string address)
    {
        using var emulator = new EnvironmentVariable("STORAGE_EMULATOR_HOST", host);
        Assert.That(S3Buckets.OfGoogle().Get("gs://my.data/a b").Address.AbsoluteUri, Is.EqualTo(address));
    }

    [Test]
    public void ABucketInAnotherRegionIsFoundThereFromThenOn([Values(301, 400)] int status)
    {
        using var server = new LoopbackServer(request =>
            request.Path.StartsWith("/us-west-2/", StringComparison.Ordinal)
                ? new MockReply(206, "abcd", "Content-Range: bytes 0-3/4")
                : new MockReply(status, "<Error/>", "x-amz-bucket-region: us-west-2")
        );
        var buckets = new S3Buckets((bucket, region) => $"{server.Address}/{region}/{bucket}", "eu-west-1");
        var storage = new RemoteStorage(buckets);

        Assert.That(storage.Length("s3://data/a") + storage.Length("s3://data/b"), Is.EqualTo(8));
        Assert.That(
            server.Requests.Select(request => request.Path),
            Is.EqualTo(new[] { "/eu-west-1/data/a", "/us-west-2/data/a", "/us-west-2/data/b" })
        );
    }

    [Test]
    public void ABucketIsListedPageByPage([Values("s3", "gs")] string scheme)
    {
        const string FirstPage =
            "<Contents><Key>lc/</Key></Contents><Contents><Key>lc/z</Key></Contents>"
            + "<NextContinuationToken>a+b</NextContinuationToken>";
        const string LastPage = "<Contents><Key>lc/Npix=1/a.parquet</Key></Contents>";
        using var server = new LoopbackServer(request =>
        {
            string page = request["continuation-token"] == "a+b" ? LastPage : FirstPage;
            return new MockReply(200, $"<ListBucketResult xmlns='urn:s3'>{page}</ListBucketResult>");
        });

        Assert.That(
            new RemoteStorage(S3Buckets.At(server.Address)).ListFiles($"{scheme}://data/lc"),
            Is.EqualTo(new[] { $"{scheme}://data/lc/Npix=1/a.parquet", $"{scheme}://data/lc/z" })
        );
        Assert.That(
            server.Requests.Select(request => (request.Path, request["prefix"])),
            Is.All.EqualTo(("/data/", "lc/"))
        );
    }
}
