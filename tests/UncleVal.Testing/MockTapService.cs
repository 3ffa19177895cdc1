using System.Globalization;

namespace UncleVal.Testing;

/// <summary>
/// A TAP service that keeps its results on a storage host, as Rubin's does. Each job completes when first polled.
/// </summary>
public sealed class MockTapService : IDisposable
{
    private readonly List<MockRequest> jobs = [];

    public MockTapService()
    {
        Service = new LoopbackServer(request => Intercept(request) ?? Answer(request));
        Storage = new LoopbackServer(request =>
            Result(jobs[int.Parse(request.Path[1..], CultureInfo.InvariantCulture)])
        );
    }

    public LoopbackServer Service { get; }

    public LoopbackServer Storage { get; }

    public string Address => Service.Address + "/tap";

    /// <summary>Answers in the service's place, or returns null.</summary>
    public Func<MockRequest, MockReply?> Intercept { get; set; } = _ => null;

    /// <summary>The storage host's answer, given the request that created the job.</summary>
    public Func<MockRequest, MockReply> Result { get; set; } =
        _ => new MockReply(
            200,
            Table(
                ["n"],
                [
                    [1],
                    [2],
                    [3],
                ]
            )
        );

    /// <summary>Each request that the service has received, as "POST /tap/async/0/phase RUN".</summary>
    public IEnumerable<string> Calls =>
        Service.Requests.Select(request =>
            $"{request.Method} {request.Path} {request["PHASE"] ?? request["ACTION"]}".TrimEnd()
        );

    public static string Table(string[] columns, IEnumerable<long[]> rows, string after = "") =>
        $"<VOTABLE><RESOURCE><TABLE>{string.Concat(columns.Select(name => $"<FIELD name='{name}' datatype='long'/>"))}<DATA><TABLEDATA>"
        + string.Concat(rows.Select(row => $"<TR>{string.Concat(row.Select(value => $"<TD>{value}</TD>"))}</TR>"))
        + $"</TABLEDATA></DATA></TABLE>{after}</RESOURCE></VOTABLE>";

    public static MockReply Job(string phase, string more = "") =>
        new(200, $"<job><jobId>0</jobId><phase>{phase}</phase>{more}</job>");

    public void Dispose()
    {
        Service.Dispose();
        Storage.Dispose();
    }

    private MockReply Answer(MockRequest request)
    {
        switch (request.Method, request.Path.Split('/'))
        {
            case ("POST", ["", "tap", "async"]):
                jobs.Add(request);
                return new MockReply(303, "", $"Location: /tap/async/{jobs.Count - 1}");
            case ("POST", [.., "phase"]) or ("DELETE", _):
                return new MockReply(303, "", "Location: /tap/async");
            case ("GET", ["", "tap", "async", _]):
                return Job("COMPLETED");
            case ("GET", ["", "tap", "async", string job, "results", "result"]):
                return new MockReply(303, "", $"Location: {Storage.Address}/{job}?signature=abc");
            default:
                return new MockReply(404);
        }
    }
}
