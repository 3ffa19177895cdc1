using System.Globalization;
using System.Xml.Linq;
using UncleVal.Storage;
using UncleVal.Storage.Remote;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// One asynchronous query, as a job of the Universal Worker Service. Disposal aborts it if need be, and deletes it.
/// </summary>
internal sealed class TapJob : IDisposable
{
    private const double FirstPollSeconds = 0.05;
    private const double MaxPollSeconds = 5;
    private const double PollGrowth = 1.3;

    /// <summary>How long a cancelled fetch still waits for the service, at each step of clearing up.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly WebSession session;
    private readonly Uri address;
    private bool hasEnded;

    /// <summary>
    /// Creates the job without starting it, so that a request repeated after a broken connection never runs a query
    /// twice.
    /// </summary>
    public TapJob(WebSession session, Uri service, string adql, int maxRows, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        this.session = session;
        RowLimit = maxRows;
        var call = new WebCall(HttpMethod.Post, Below(service, "async"))
        {
            Form = new()
            {
                ["REQUEST"] = "doQuery",
                ["LANG"] = "ADQL",
                ["QUERY"] = adql,
                ["MAXREC"] = maxRows.ToString(CultureInfo.InvariantCulture),
            },
            StopsAtSeeOther = true,
        };

        // Only the reply names the job that must be deleted, so it is awaited for a short time even after a
        // cancellation.
        using var late = new CancellationTokenSource();
        using CancellationTokenRegistration registration = cancellation.Register(() => late.CancelAfter(Grace));
        address = session.Send(
            call,
            reply => reply.Location ?? Below(reply.Address, Uri.EscapeDataString(Text(ReadJob(reply), "jobId"))),
            late.Token
        );
    }

    /// <summary>The row limit in force, which the service may have lowered.</summary>
    public long RowLimit { get; private set; }

    /// <summary>The error for a reply that is not a success, in the service's own words.</summary>
    public static UncleValException Refusal(WebReply reply) =>
        new($"'{WebSession.Show(reply.Address)}' answered {reply.Describe()}. {Remedy((int)reply.Status)}");

    /// <summary>Starts the job, waits for it, and returns the address of its result.</summary>
    public Uri Run(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();

        // A service may refuse to start a job that it has started by itself, or on a repeated request.
        UncleValException? refusal = session.Send(
            Post("phase", "PHASE", "RUN"),
            reply => (int)reply.Status < 400 ? null : Refusal(reply),
            cancellation
        );
        for (double seconds = FirstPollSeconds; ; seconds = Math.Min(seconds * PollGrowth, MaxPollSeconds))
        {
            XElement job = session.Send(new WebCall(HttpMethod.Get, address), ReadJob, cancellation);
            string phase = Text(job, "phase").ToUpperInvariant();
            hasEnded = phase is "COMPLETED" or "ERROR" or "ABORTED" or "ARCHIVED";
            if (phase == "COMPLETED")
                return ResultOf(job);
            if (hasEnded)
            {
                throw new UncleValException(
                    $"The query ended in {phase} at '{WebSession.Show(address)}': {ErrorOf(job, cancellation)}"
                );
            }

            if (phase == "PENDING" && refusal is not null)
                throw refusal;
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose()
    {
        if (!hasEnded)
            TrySend(Post("phase", "PHASE", "ABORT"));
        if (!TrySend(new WebCall(HttpMethod.Delete, address) { StopsAtSeeOther = true }))
            TrySend(Post("", "ACTION", "DELETE"));
    }

    private static string Remedy(int status) =>
        status switch
        {
            401 or 403 => "Give a valid token for this service, in UNCLEVAL_TAP_TOKEN or with TapOptions.TokenFile.",
            404 or 405 => "Check that the address is that of a TAP service.",
            _ => "Check the query and the service.",
        };

    private static Uri Below(Uri parent, string child) =>
        new($"{parent.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{child}".TrimEnd('/'));

    private static string Text(XElement job, string name) => job.Named(name).FirstOrDefault()?.Value.Trim() ?? "";

    /// <summary>An error, or a login page, can come with HTTP 200.</summary>
    private static XElement ReadJob(WebReply reply)
    {
        string text = reply.Response.IsSuccessStatusCode ? reply.ReadText() : throw Refusal(reply);
        return XmlReplies.Parse(text) is { Name.LocalName: "job" } job && Text(job, "phase").Length > 0
            ? job
            : throw new UncleValException(
                $"'{WebSession.Show(reply.Address)}' answered with no TAP job, but with: "
                    + $"{WebReply.WordsOf(text).TrimEnd('.')}. "
                    + "Check the query, the service's address and the token."
            );
    }

    private WebCall Post(string child, string name, string value) =>
        new(HttpMethod.Post, Below(address, child))
        {
            Form = new() { [name] = value },
            StopsAtSeeOther = true,
        };

    private Uri ResultOf(XElement job)
    {
        XElement? limit = job.Named("parameter")
            .FirstOrDefault(parameter => parameter.AttributeNamed("id")?.ToUpperInvariant() == "MAXREC");
        if (long.TryParse(limit?.Value, CultureInfo.InvariantCulture, out long rows) && rows > 0)
            RowLimit = Math.Min(RowLimit, rows);
        string? link = job.Named("result")
            .OrderBy(result => result.AttributeNamed("id") != "result")
            .FirstOrDefault()
            ?.AttributeNamed("href");
        return link is [_, ..] && Uri.TryCreate(address, link, out Uri? result)
            ? result
            : Below(address, "results/result");
    }

    private string ErrorOf(XElement job, CancellationToken cancellation)
    {
        XElement? summary = job.Named("errorSummary").FirstOrDefault();
        string message = ParseErrors.Printable(summary?.Value, WebReply.MessageLength);
        string detail = "";
        if (message.Length == 0 || summary?.AttributeNamed("hasDetail") == "true")
        {
            var call = new WebCall(HttpMethod.Get, Below(address, "error"));
            detail = Try(call, reply => reply.Response.IsSuccessStatusCode ? WebReply.WordsOf(reply.ReadText()) : "")
                ?? "";
        }
        cancellation.ThrowIfCancellationRequested();
        return
            (detail.Contains(message, StringComparison.Ordinal) ? detail : $"{message} {detail}".Trim())
                is [_, ..] words
            ? words
            : "the service gives no reason.";
    }

    private bool TrySend(WebCall call) => Try(call, reply => (int)reply.Status < 400);

    /// <summary>
    /// Makes a clean-up call and ignores its failure, which must not hide the query's outcome. The service deletes old
    /// jobs by itself.
    /// </summary>
    private T? Try<T>(WebCall call, Func<WebReply, T> read)
    {
        using var limit = new CancellationTokenSource(Grace);
        try
        {
            return session.Send(call, read, limit.Token);
        }
        catch (Exception e) when (e is UncleValException or OperationCanceledException)
        {
            return default;
        }
    }
}
