using System.Net;
using System.Net.Http.Headers;
using UncleVal.Storage;

namespace UncleVal.Remote;

/// <summary>A file on a server, read by range requests. Safe for any number of threads.</summary>
internal sealed class RemoteFile
{
    /// <summary>
    /// The end of a file is asked for first: it tells the length, and holds a Parquet footer or all of a small file.
    /// </summary>
    private const int TailSize = 1 << 16;

    private readonly string path;
    private readonly Uri address;
    private readonly WebSession session;
    private readonly BlockCache cache;
    private EntityTagHeaderValue? version;

    /// <summary>The whole file, from a server that does not serve ranges.</summary>
    private FileStream? copy;

    public RemoteFile(string path, Uri address, WebSession session, BlockCache cache)
    {
        (this.path, this.address, this.session, this.cache) = (path, address, session, cache);
        if (!Send(new RangeHeaderValue(null, TailSize), Probe) && !Send(new RangeHeaderValue(0, TailSize - 1), Probe))
            Length = 0;
    }

    /// <summary>Why there is no such file, or null when there is.</summary>
    public string? Absence { get; private set; }

    /// <summary>Whether the server answered 403, which object stores also say of a file that they lack.</summary>
    public bool IsForbidden { get; private set; }

    public long Length { get; private set; }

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
        if (
            copy is null
            && Send(new RangeHeaderValue(position, end - 1), reply => Fetch(reply, position)) is { } fetched
        )
        {
            return fetched;
        }

        byte[] bytes = new byte[end - position];
        return bytes.AsMemory(0, RandomAccess.Read(copy!.SafeFileHandle, bytes, position));
    }

    private T Send<T>(RangeHeaderValue range, Func<WebReply, T> read) =>
        session.Send(new WebCall(HttpMethod.Get, address) { Range = range }, read, CancellationToken.None);

    /// <summary>
    /// False when the server refuses the range, as some do for the end of a short file and all for an empty one.
    /// </summary>
    private bool Probe(WebReply reply)
    {
        // A folder is redirected to its index.
        if (reply.Address.AbsolutePath.EndsWith('/'))
            Absence = "it is a folder";
        else if ((int)reply.Status is 404 or 410)
            Absence = $"HTTP {(int)reply.Status}";
        else if (reply.Status == HttpStatusCode.Forbidden)
            (Absence, IsForbidden) = (reply.Describe(), true);
        else if (reply.Status == HttpStatusCode.RequestedRangeNotSatisfiable)
            return false;
        else if (reply.Status == HttpStatusCode.OK)
            Length = Download(reply);
        else
            (version, Length) = (reply.Response.Headers.ETag, Keep(reply).Total);
        return true;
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
            || to - from >= RemoteStream.LargestRequest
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
        FileStream file = ScratchFile.Create();
        try
        {
            reply.CopyTo(file);
            file.Flush();
        }
        catch
        {
            file.Dispose();
            throw;
        }
        copy = file;
        return file.Length;
    }

    private UncleValException Changed() => new($"'{path}' changed on the server while it was being read. Try again.");
}
