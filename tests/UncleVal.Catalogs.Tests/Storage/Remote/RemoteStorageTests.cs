using System.Diagnostics;
using System.Net.Http.Headers;
using UncleVal.Catalogs.Tests.Formats;
using UncleVal.Formats;
using UncleVal.Storage;
using UncleVal.Storage.Remote;

namespace UncleVal.Catalogs.Tests.Storage.Remote;

public sealed class RemoteStorageTests
{
    private static readonly RetryPolicy Quick = new() { FirstDelay = TimeSpan.FromMilliseconds(1) };
    private static readonly byte[] Content = RandomBytes(3_000_000);

    [Test]
    public void RandomReadsEqualTheFile([Values("/x%20é.bin", "/whole/x é.bin", "s3")] string route)
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["bucket"]);
        File.WriteAllBytes(folder["x é.bin"], Content);
        File.WriteAllBytes(folder["bucket/a=1 #+.bin"], Content);
        using var nginx = new Nginx(folder.Path);
        string path = route == "s3" ? "s3://bucket/a=1 #+.bin" : nginx.Address + route;
        IStorage storage = route == "s3" ? new RemoteStorage(S3Buckets.At(nginx.Address)) : Storages.For(path);

        Parallel.For(0, 3, seed =>
        {
            var random = new Random(seed);
            using Stream stream = storage.OpenRead(path);
            for (int i = 0; i < 100; i++)
            {
                int start = random.Next(Content.Length + 1);
                byte[] bytes = new byte[random.Next(1, 40_000)];
                stream.Seek(start - Content.Length, SeekOrigin.End);
                int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
                Assert.That(
                    bytes
                        .AsSpan(0, count)
                        .SequenceEqual(Content.AsSpan(start, Math.Min(bytes.Length, Content.Length - start)))
                );
            }
        });
    }

    [Test]
    public void ReadingInOrderTakesFewRequestsAndNoByteTwice()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["x.bin"], Content);
        using var nginx = new Nginx(folder.Path);
        Assert.That(ReadAll(Storages.For(nginx.Address), nginx.Address + "/x.bin").SequenceEqual(Content));
        Assert.That(nginx.Served(), Has.Count.LessThan(15));
        Assert.That(nginx.Served().Sum(reply => reply.Bytes), Is.EqualTo(Content.Length));
    }

    /// <summary>Azure Blob Storage answers "bytes=-N" with 200 and the whole file.</summary>
    [Test]
    public void AServerThatIgnoresSuffixRangesSendsOnlyWhatIsRead()
    {
        long sent = 0;
        using var server = new LoopbackServer(request =>
        {
            RangeItemHeaderValue range = RangeHeaderValue.Parse(request.Headers["Range"]).Ranges.Single();
            MockReply reply = range is { From: long from, To: long to }
                ? new(206, Content[(int)from..(int)(to + 1)], $"Content-Range: bytes {from}-{to}/{Content.Length}")
                : new(200, Content);
            sent += reply.Body.Length;
            return reply;
        });
        using Stream stream = Storages.For(server.Address).OpenRead(server.Address + "/x");
        stream.Seek(-1, SeekOrigin.End);

        Assert.That(stream.ReadByte(), Is.EqualTo(Content[^1]));
        Assert.That(sent, Is.LessThan(Content.Length / 100));
    }

    [Test]
    public void AServerWithoutRangesSendsAFileOnceUntilItChanges()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["once.bin"], Content);
        File.SetLastWriteTimeUtc(folder["once.bin"], DateTime.UtcNow.AddDays(-1));
        using var nginx = new Nginx(folder.Path);
        string path = nginx.Address + "/whole/once.bin";

        IStorage first = Storages.For(path);
        Parallel.For(0, 4, _ => first.Length(path));
        Assert.That(ReadAll(Storages.For(path), path).SequenceEqual(Content));
        Assert.That(nginx.Served().Sum(reply => reply.Bytes), Is.EqualTo(Content.Length));

        File.WriteAllBytes(folder["once.bin"], [1, 2]);
        Assert.That(ReadAll(Storages.For(path), path), Is.EqualTo(new byte[] { 1, 2 }));
    }

    [Test]
    public void FilesFoldersAndAbsencesAreToldApart()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["lc/band=r"]);
        File.WriteAllBytes(folder["lc/band=r/a #1.csv.gz"], Cells.Gzip("id,flux\n1,2.5\n"u8.ToArray()));
        File.WriteAllText(folder["lc/empty"], "");
        File.WriteAllText(folder["outside"], "");
        using var nginx = new Nginx(folder.Path);
        string root = nginx.Address + "/lc";
        IStorage storage = Storages.For(root);

        Assert.That(
            storage.ListFiles(root + "/"),
            Is.EqualTo(new[] { root + "/band=r/a %231.csv.gz", root + "/empty" })
        );
        Assert.That(
            Cells.Read(TableFiles.Open(storage, storage.ListFiles(root)[0]))["flux"],
            Is.EqualTo(new[] { 2.5 })
        );
        Assert.That(storage.ListFiles(root + "/empty"), Is.Empty);
        Assert.That(storage.Length(root + "/empty"), Is.Zero);
        Assert.That(
            new[] { "", "/", "/absent", "/empty" }.Select(name => storage.FileExists(root + name)),
            Is.EqualTo(new[] { false, false, false, true })
        );
        Assert.That(
            () => storage.OpenRead(root + "/absent"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("/lc/absent' does not exist")
        );
    }

    [Test]
    public void AFileThatChangesIsRefused()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["x.bin"], Content);
        using var nginx = new Nginx(folder.Path);
        using Stream stream = Storages.For(nginx.Address).OpenRead(nginx.Address + "/x.bin");
        File.SetLastWriteTimeUtc(folder["x.bin"], DateTime.UtcNow.AddDays(-1));
        stream.Position = Content.Length / 2;
        Assert.That(stream.ReadByte, Throws.TypeOf<UncleValException>().With.Message.Contains("changed on the server"));
    }

    [Test]
    public void PassingFaultsAreTriedAgainAfterTheWaitAskedFor()
    {
        var whole = new MockReply(206, "abcd", "Content-Range: bytes 0-3/4");
        var replies = new Queue<MockReply>([
            new(503),
            new(0),
            whole with
            {
                BreaksOff = true,
            },
            whole with
            {
                BreaksOff = true,
                StatesLength = false,
            },
            new(429, "", "Retry-After: 1"),
            whole,
        ]);
        using var server = new LoopbackServer(_ => replies.Dequeue());
        var clock = Stopwatch.StartNew();
        Assert.That(
            ReadAll(new RemoteStorage(new WebFolders(), Quick), server.Address + "/x"),
            Is.EqualTo("abcd"u8.ToArray())
        );
        Assert.That(clock.Elapsed.TotalSeconds, Is.GreaterThan(0.9));
    }

    [TestCase(503, "Retry-After: 0", 7, "HTTP 503: Down for repairs")]
    [TestCase(429, "Retry-After: 86400", 1, "Try again in 86400 seconds")]
    [TestCase(403, "Server: x", 1, "HTTP 403: Down for repairs")]
    [TestCase(302, "Location: /x", 11, "redirects without end")]
    [TestCase(206, "Content-Range: bytes 0-1/2", 1, "more than was asked for")]
    public void LastingFaultsAreReported(int status, string header, int requests, string message)
    {
        using var server = new LoopbackServer(_ => new MockReply(
            status,
            "<html><head><title>x</title></head><b>Down</b> for repairs</html>",
            header
        ));
        Assert.That(
            () => new RemoteStorage(new WebFolders(), Quick).Length(server.Address + "/x"),
            Throws.TypeOf<UncleValException>().With.Message.Contains(message)
        );
        Assert.That(server.Requests, Has.Count.EqualTo(requests));
    }

    [Test]
    public void AForbiddenFileIsAbsentOnceTheServerHasGivenAnother()
    {
        using var server = new LoopbackServer(request => new MockReply(request.Path == "/properties" ? 200 : 403));
        IStorage storage = Storages.For(server.Address);
        Assert.That(storage.FileExists(server.Address + "/hats.properties"), Is.False);
        Assert.That(
            () => storage.FileExists(server.Address + "/x.parquet"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("HTTP 403")
        );
        Assert.That(storage.FileExists(server.Address + "/properties"));
        Assert.That(storage.FileExists(server.Address + "/x.parquet"), Is.False);
    }

    [Test]
    public void ASilentServerIsGivenUpOn()
    {
        using var release = new ManualResetEventSlim();
        using var server = new LoopbackServer(_ => new MockReply(release.Wait(TimeSpan.FromMinutes(1)) ? 0 : 404));
        var storage = new RemoteStorage(
            new WebFolders(),
            Quick with
            {
                Attempts = 2,
                Timeout = TimeSpan.FromMilliseconds(100),
            }
        );
        Assert.That(
            () => storage.Length(server.Address + "/x"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("does not answer")
        );
        release.Set();
    }

    [Test]
    public void OnlyKnownSchemesAreRemote()
    {
        Assert.That(Storages.For("data/http://x"), Is.SameAs(LocalStorage.Instance));
        Assert.That(
            () => Storages.For("ftp://data/x"),
            Throws.TypeOf<UncleValException>().With.Message.Contains("ftp:// is not supported")
        );
    }

    private static byte[] ReadAll(IStorage storage, string path)
    {
        using Stream stream = storage.OpenRead(path);
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static byte[] RandomBytes(int count)
    {
        byte[] bytes = new byte[count];
        new Random(1).NextBytes(bytes);
        return bytes;
    }
}
