using Microsoft.ML;
using UncleVal.Sources.Fetching;
using UncleVal.Storage.Remote;

namespace UncleVal.Tests.Sources.Fetching;

/// <summary>What a real server on loopback cannot be made to do.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class FetchQueryTests : IDisposable
{
    private const string Token = "gt-made.up";
    private const string Adql = "SELECT n FROM t WHERE a = 'é & +'";
    private const string Job = "/tap/async/0";

    private readonly MockTapService tap = new();
    private readonly TempFolder folder = new();
    private readonly TempFolder secrets = new();
    private readonly TapOptions options = new()
    {
        Retries = new RetryPolicy { FirstDelay = TimeSpan.FromMilliseconds(1) },
    };

    public FetchQueryTests() => File.WriteAllText(options.TokenFile = secrets["token"], Token + "\n");

    public void Dispose()
    {
        tap.Dispose();
        folder.Dispose();
        secrets.Dispose();
    }

    [Test]
    public void AJobIsRunReadAndDeletedAndOnlyTheServiceSeesTheToken()
    {
        Assert.That(Fetch(), Is.EqualTo(3));
        Assert.That(DuckDb.Count($"select sum(n) from {DuckDb.Quote(folder["x.parquet"])}"), Is.EqualTo(6));
        Assert.That(
            tap.Calls,
            Is.EqualTo(
                new[]
                {
                    "POST /tap/async",
                    $"POST {Job}/phase RUN",
                    $"GET {Job}",
                    $"GET {Job}/results/result",
                    $"DELETE {Job}",
                }
            )
        );
        Assert.That(
            (tap.Service.Requests.First()["QUERY"], tap.Service.Requests.First()["MAXREC"]),
            Is.EqualTo((Adql, "10000000"))
        );
        Assert.That(
            tap.Service.Requests.Select(request => request.Headers["Authorization"]),
            Is.All.EqualTo("Bearer " + Token)
        );
        Assert.That(tap.Storage.Requests.Single().Headers, Does.Not.ContainKey("Authorization"));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Has.Length.EqualTo(1));
    }

    [Test]
    public void TheTokenFollowsARedirectWithinTheService()
    {
        tap.Intercept = request => request.Path == "/old/async" ? new MockReply(307, "", "Location: /tap/async") : null;
        Assert.That(Fetch(service: tap.Service.Address + "/old/"), Is.EqualTo(3));
        Assert.That(
            tap.Service.Requests.Select(request => request.Headers["Authorization"]),
            Is.All.EqualTo("Bearer " + Token)
        );
    }

    /// <summary>Only asks for the token; nothing is sent.</summary>
    [Test]
    public void NoTokenIsGivenOutForAnUnencryptedHost()
    {
        Assert.That(
            () => TapToken.For(new Uri("http://tap.invalid"), options),
            Throws.ArgumentException.With.Message.Contains("unencrypted")
        );
        Assert.That(TapToken.For(new Uri("https://tap.invalid"), options), Is.EqualTo(Token));
    }

    [Test]
    public void QuotasAndBrokenConnectionsAreWaitedOut()
    {
        var faults = new Queue<MockReply?>([
            new(429, "", "Retry-After: 0"),
            null,
            new(503),
            null,
            new(0),
            MockTapService.Job("QUEUED"),
            new(500),
        ]);
        MockReply whole = tap.Result(null!);
        var results = new Queue<MockReply>([
            whole with
            {
                BreaksOff = true,
            },
            whole with
            {
                BreaksOff = true,
                StatesLength = false,
            },
            whole,
        ]);
        tap.Intercept = _ => faults.TryDequeue(out MockReply? fault) ? fault : null;
        tap.Result = _ => results.Dequeue();
        Assert.That(Fetch("x.csv"), Is.EqualTo(3));
        Assert.That(File.ReadAllText(folder["x.csv"]), Is.EqualTo("n\n1\n2\n3\n"));
    }

    [TestCase(401, $"Bad header: Bearer {Token}", "HTTP 401: Bad header: Bearer [token]. Give a valid token")]
    [TestCase(
        400,
        "<VOTABLE><DESCRIPTION>x</DESCRIPTION><INFO name='QUERY_STATUS' value='ERROR'>No a &lt; b</INFO></VOTABLE>",
        "HTTP 400: No a < b."
    )]
    [TestCase(
        200,
        "<VOTABLE><INFO name='QUERY_STATUS' value='ERROR'><![CDATA[No table t]]></INFO></VOTABLE>",
        "No table t"
    )]
    [TestCase(200, "<html><body>Please \u001b log in</body></html>", "Please log in")]
    public void ARefusalIsShownInTheServicesWords(int status, string body, string message)
    {
        tap.Intercept = _ => new MockReply(status, body);
        Assert.That(Failure(), Does.Contain(message));
    }

    [Test]
    public void AFailedJobsDetailIsShown()
    {
        tap.Intercept = request =>
            request.Method != "GET" ? null
            : request.Path == Job
                ? MockTapService.Job(
                    "ERROR",
                    "<errorSummary hasDetail='true'><message>Failed.</message></errorSummary>"
                )
            : new MockReply(200, "Worker 7 is down");
        Assert.That(Failure(), Does.Contain("Failed. Worker 7 is down"));
        Assert.That(tap.Calls.Last(), Is.EqualTo($"DELETE {Job}"));
    }

    [Test]
    public void AnErrorInTheResultIsShownWithoutTheToken()
    {
        tap.Result = _ => new MockReply(
            200,
            MockTapService.Table(
                ["n"],
                [
                    [1],
                ],
                $"<INFO name='QUERY_STATUS' value='ERROR'>{Token} expired</INFO>"
            )
        );
        Assert.That(Failure(), Does.Contain("[token] expired"));
    }

    [TestCase("job.xml", "basic.xml", null)]
    [TestCase("job-implicit-v1.0.xml", "basic.xml", null)]
    [TestCase("job-error.xml", "basic.xml", "We have problem")]
    [TestCase("job.xml", "errorstatus.xml", "error reply")]
    [TestCase("job.xml", "overflowstatus.xml", "cut the result short")]
    public void OtherServicesDocumentsAreUnderstood(string job, string result, string? message)
    {
        string documents = Needs.Data("public/tap");
        string described = File.ReadAllText(Path.Join(documents, job))
            .Replace("http://example.com", tap.Service.Address, StringComparison.Ordinal);
        tap.Intercept = request =>
            request.Method != "GET"
                ? null
                : new MockReply(200, request.Path == Job ? described : File.ReadAllText(Path.Join(documents, result)));
        Assert.That(message is null ? $"{Fetch()} rows" : Failure(), Does.Contain(message ?? "3 rows"));
    }

    [Test]
    public void AParquetResultThatIsFullCountsAsCutShort()
    {
        DuckDb.Query($"copy (select range as n from range(5)) to {DuckDb.Quote(secrets["reply.parquet"])}");
        tap.Result = _ => new MockReply(200, File.ReadAllBytes(secrets["reply.parquet"]));
        options.MaxRows = 5;
        Assert.That(Failure(), Does.Contain("short at 5 rows"));

        options.MaxRows = 6;
        tap.Intercept = request =>
            request is { Method: "GET", Path: "/tap/async/1" }
                ? MockTapService.Job("COMPLETED", "<parameter id='maxrec'>5</parameter>")
                : null;
        Assert.That(Failure(), Does.Contain("short at 5 rows"));
        Assert.That(Fetch(), Is.EqualTo(5));
    }

    [Test]
    public void CancellationAbortsAndDeletesTheJob([Values("/tap/async", Job)] string during)
    {
        using var cancellation = new CancellationTokenSource();
        tap.Intercept = request =>
        {
            if (request.Path == during)
                cancellation.Cancel();
            return request.Method == "GET" ? MockTapService.Job("EXECUTING")
                : request.Method == "DELETE" ? new MockReply(405)
                : null;
        };
        Assert.That(() => Fetch(cancellation: cancellation.Token), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(
            tap.Calls.TakeLast(3),
            Is.EqualTo(new[] { $"POST {Job}/phase ABORT", $"DELETE {Job}", $"POST {Job} DELETE" })
        );
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void MistakesAreFoundBeforeAnyRequest()
    {
        File.WriteAllText(folder["x.parquet"], "mine");
        Assert.That(() => Fetch(), Throws.TypeOf<UncleValException>().With.Message.Contains("already exists"));
        Assert.That(() => Fetch("x.fits"), Throws.ArgumentException);
        Assert.That(
            () => Fetch("y.csv", tap.Address.Replace("//", "//me:secret@", StringComparison.Ordinal)),
            Throws.ArgumentException.With.Message.Not.Contains("secret")
        );
        options.TokenFile = Token;
        Assert.That(() => Fetch("y.csv"), Throws.TypeOf<UncleValException>().With.Message.Not.Contains(Token));
        Assert.That(tap.Calls, Is.Empty);
    }

    private long Fetch(string name = "x.parquet", string? service = null, CancellationToken cancellation = default) =>
        new MLContext().Data.FetchQuery(
            service ?? tap.Address,
            Adql,
            folder[name],
            options,
            cancellationToken: cancellation
        );

    /// <summary>The message of a fetch that must fail, leave nothing and keep the token to itself.</summary>
    private string Failure()
    {
        UncleValException error = Assert.Throws<UncleValException>(() => Fetch())!;
        Assert.That(error.ToString(), Does.Not.Contain(Token).And.Not.Contain("signature"));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
        return error.Message;
    }
}
