using System.Net;
using System.Net.Http.Headers;

namespace UncleVal.Storage.Remote;

/// <summary>A file on a server, read by range requests. Safe for any number of threads.</summary>
internal sealed class RemoteFile
{
    /// <summary>
    /// The start of a file is asked for first: it tells the length and the format, and is all of a small file. Asking
    /// for the last bytes instead would make some servers, Azure's among them, send the whole file.
    /// </summary>
    private const int HeadSize = 1 << 13;

    private readonly string path;
    private readonly IRemoteFolders folders;
    private readonly WebSession session;
    private readonly BlockCache cache;
    private EntityTagHeaderValue? version;

    /// <summary>The whole file, from a server that does not serve ranges.</summary>
    private DownloadedFile? copy;

    public RemoteFile(string path, IRemoteFolders folders, WebSession session, BlockCache cache)
    {
        this.path = path;
        this.folders = folders;
        this.session = session;
        this.cache = cache;
        WebCall call = RangeCall(0, HeadSize);
        DownloadedFile? held = DownloadedFile.From(call.Address);
        Length = session.Send(call with { Held = held }, reply => Open(reply, held), CancellationToken.None);
    }

    /// <summary>Why there is no such file, or null when there is.</summary>
    public string? Absence { get; private set; }

    /// <summary>Whether the server answered 403, which object stores also say of a file that they lack.</summary>
    public bool IsForbidden { get; private set; }

    public long Length { get; }

    /// <summary>
    /// Some of the bytes from a position within the file on. When they must be fetched, so are up to
    /// <paramref name="wanted"/>.
    /// </summary>
    public ReadOnlyMemory<byte> Read(long position, int wanted)
    {
        ReadOnlyMemory<byte> held = cache.Find(this, position, out long next);
        if (!held.IsEmpty)
            return held;
        long end = Math.Min(position + wanted, Math.Min(next, Length));
        if (copy is null)
        {
            byte[]? fetched = session.Send(
                RangeCall(position, end),
                reply => Fetch(reply, position),
                CancellationToken.None
            );
            if (fetched is not null)
                return fetched;
        }
        return copy!.Read(position, (int)(end - position));
    }

    private WebCall RangeCall(long start, long end) =>
        folders.Get(path) with
        {
            Range = new RangeHeaderValue(start, end - 1),
        };

    /// <summary>Takes the reply to the first request, and returns the file's length.</summary>
    private long Open(WebReply reply, DownloadedFile? held)
    {
        // A folder is redirected to its index.
        if (reply.Address.AbsolutePath.EndsWith('/'))
        {
            Absence = "it is a folder";
            return 0;
        }

        switch (reply.Status)
        {
            case HttpStatusCode.NotFound or HttpStatusCode.Gone:
                Absence = $"HTTP {(int)reply.Status}";
                return 0;
            case HttpStatusCode.Forbidden:
                Absence = reply.Describe();
                IsForbidden = true;
                return 0;
            case HttpStatusCode.RequestedRangeNotSatisfiable:
                // The file is empty, or the server refuses a range that goes beyond a short file's end.
                return reply.Response.Content.Headers.ContentRange?.Length ?? 0;
            case HttpStatusCode.NotModified when held is not null:
                copy = held;
                return held.Length;
            case HttpStatusCode.OK:
                return Download(reply);
            default:
                version = reply.Response.Headers.ETag;
                return Keep(reply).Total;
        }
    }

    /// <summary>Null when the server has sent the whole file instead.</summary>
    private byte[]? Fetch(WebReply reply, long position)
    {
        if (
            reply.Status == HttpStatusCode.RequestedRangeNotSatisfiable
            || (version is not null && reply.Response.Headers.ETag is { } tag && tag.Tag != version.Tag)
        )
        {
            throw Changed();
        }
        if (reply.Status == HttpStatusCode.OK)
            return Download(reply) == Length ? null : throw Changed();
        (long start, byte[] bytes, long total) = Keep(reply);
        return start == position && total == Length ? bytes : throw Changed();
    }

    private (long Start, byte[] Bytes, long Total) Keep(WebReply reply)
    {
        if (reply.Status != HttpStatusCode.PartialContent)
        {
            throw new UncleValException(
                $"'{path}' cannot be read: {reply.Describe()}. Check the address, and that the file is public."
            );
        }

        if (
            reply.Response.Content.Headers.ContentRange is not { From: long from, To: long to, Length: long total }
            || to - from >= RemoteStream.MaxRequestBytes
        )
        {
            throw new UncleValException(
                $"'{path}' cannot be read: the server answers with another range than was asked for. Download the file."
            );
        }
        byte[] bytes = new byte[to - from + 1];
        using var target = new MemoryStream(bytes);
        reply.CopyTo(target, bytes.Length);
        if (target.Position < bytes.Length)
            throw new HttpIOException(HttpRequestError.ResponseEnded, "The reply ended early");
        cache.Add(this, from, bytes);
        return (from, bytes, total);
    }

    private long Download(WebReply reply)
    {
        copy = new DownloadedFile(folders.Get(path).Address, reply);
        return copy.Length;
    }

    private UncleValException Changed() => new($"'{path}' changed on the server while it was being read. Try again.");
}
