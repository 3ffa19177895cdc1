using System.Text;
using System.Text.RegularExpressions;
using UncleVal.Storage;
using UncleVal.Storage.Remote;

namespace UncleVal.Sources.Fetching;

/// <summary>Runs queries on one TAP service, one at a time, and downloads their results.</summary>
internal sealed partial class TapClient
{
    private const int Sample = 4096;

    private readonly WebSession session;
    private readonly IProgress<WorkProgress>? progress;

    public TapClient(
        string service,
        TapOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        // The address is not repeated, since a wrong one may hold a password.
        if (
            !Uri.TryCreate(service, UriKind.Absolute, out Uri? address)
            || address is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
        )
        {
            throw new ArgumentException(
                "The service must be an http(s):// address without a user name, a password or a query."
            );
        }
        string root = address.AbsoluteUri.TrimEnd('/');
        Service = new Uri(
            address.Segments[^1].TrimEnd('/') is "sync" or "async" ? root[..root.LastIndexOf('/')] : root
        );
        Options = options;
        Cancellation = cancellation;
        this.progress = progress;
        string? token = TapToken.For(Service, options);
        session = new WebSession { Credential = token is null ? null : (token, Service), Retries = options.Retries };
    }

    public Uri Service { get; }

    public TapOptions Options { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>
    /// Runs a fetch, and removes the token from any error message, since the service may have echoed it.
    /// </summary>
    public long WithoutToken(Func<long> fetch)
    {
        try
        {
            return fetch();
        }
        catch (UncleValException e) when (session.Redact(e.ToString()) != e.ToString())
        {
            throw new UncleValException(session.Redact(e.Message));
        }
    }

    /// <summary>
    /// Runs a query to its end. The result is kept beside <paramref name="output"/>, where there is room for it.
    /// </summary>
    public TapResult Query(string adql, string stage, string output)
    {
        Report(stage, 0, null);
        using var job = new TapJob(session, Service, adql, Options.MaxRows, Cancellation);
        var call = new WebCall(HttpMethod.Get, job.Run(Cancellation));
        string file = AtomicFile.TemporaryPathFor(output + ".reply");
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        try
        {
            session.Send(call, reply => Download(reply, file, stage), Cancellation);
            return new TapResult(file, WebSession.Show(call.Address), job.RowLimit);
        }
        catch
        {
            File.Delete(file);
            throw;
        }
    }

    [GeneratedRegex(@"</(\w+:)?VOTABLE\s*>")]
    private static partial Regex ClosingTag();

    private static string Peek(FileStream file, long position)
    {
        byte[] bytes = new byte[Sample];
        file.Position = Math.Max(0, position);
        return Encoding.UTF8.GetString(bytes, 0, file.ReadAtLeast(bytes, Sample, throwOnEndOfStream: false));
    }

    private void Report(string stage, long bytes, long? total) =>
        progress?.Report(new WorkProgress(stage, bytes, total ?? 0) { Unit = "bytes" });

    private long Download(WebReply reply, string path, string stage)
    {
        if (!reply.Response.IsSuccessStatusCode)
            throw TapJob.Refusal(reply);
        using FileStream file = File.Create(path);
        long? total = reply.Response.Content.Headers.ContentLength;
        reply.CopyTo(file, copied: _ => Report(stage, file.Position, total));

        // Without a stated length, a broken connection looks like the end of the reply.
        string start = Peek(file, 0);
        string end = Peek(file, file.Length - Sample);
        bool isParquet = start.StartsWith("PAR1", StringComparison.Ordinal);
        bool isVOTable = start.Contains("VOTABLE", StringComparison.Ordinal);
        if (
            total is null
            && (isParquet ? !end.EndsWith("PAR1", StringComparison.Ordinal) : isVOTable && !ClosingTag().IsMatch(end))
        )
        {
            throw new HttpIOException(HttpRequestError.ResponseEnded, "The result ended early");
        }

        bool isGzip = start.StartsWith('\u001F');
        if (isParquet || isVOTable || isGzip || start.StartsWith("<?xml", StringComparison.Ordinal))
            return file.Length;
        throw new UncleValException(
            $"'{WebSession.Show(reply.Address)}' sent no VOTable or Parquet, but: "
                + $"{WebReply.WordsOf(session.Redact(start))} "
                + "Check the query and the service."
        );
    }
}
