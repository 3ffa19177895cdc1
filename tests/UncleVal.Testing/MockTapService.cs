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

    /// <summary>The message with which a job ends in ERROR, given the request that created it; or null.</summary>
    public Func<MockRequest, string?> Error { get; set; } = _ => null;

    /// <summary>The queries of the jobs so far.</summary>
    public IEnumerable<string> Queries => jobs.Select(job => job["QUERY"]!);

    /// <summary>Each request that the service has received, as "POST /tap/async/0/phase RUN".</summary>
    public IEnumerable<string> Calls =>
        Service.Requests.Select(request =>
            $"{request.Method} {request.Path} {request["PHASE"] ?? request["ACTION"]}".TrimEnd()
        );

    public static string Table(string[] columns, IEnumerable<long[]> rows, string after = "")
    {
        string fields = string.Concat(columns.Select(name => $"<FIELD name='{name}' datatype='long'/>"));
        string data = string.Concat(rows.Select(row => $"<TR><TD>{string.Join("</TD><TD>", row)}</TD></TR>"));
        return $"<VOTABLE><RESOURCE><TABLE>{fields}<DATA><TABLEDATA>{data}</TABLEDATA></DATA></TABLE>{after}"
            + "</RESOURCE></VOTABLE>";
    }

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
            case ("GET", ["", "tap", "async", string job]):
                return Error(jobs[int.Parse(job, CultureInfo.InvariantCulture)]) is { } message
                    ? Job("ERROR", $"<errorSummary type='fatal'><message>{message}</message></errorSummary>")
                    : Job("COMPLETED");
            case ("GET", ["", "tap", "async", string job, "results", "result"]):
                return new MockReply(303, "", $"Location: {Storage.Address}/{job}?signature=abc");
            default:
                return new MockReply(404);
        }
    }
}
