using System.Net.Http.Headers;

namespace UncleVal.Storage.Remote;

/// <summary>
/// The whole of a file from a server that serves no ranges, in temporary space. The latest are kept for the process, as
/// one command may open a catalog twice, and are used again when the server confirms that they have not changed.
/// </summary>
internal sealed class DownloadedFile
{
    /// <summary>What is kept holds temporary space and file handles, so both are bounded.</summary>
    private const long MaxKeptBytes = 1L << 30;
    private const int MaxKeptFiles = 200;

    /// <summary>The oldest is first.</summary>
    private static readonly List<DownloadedFile> Kept = [];

    private readonly Uri address;
    private readonly FileStream file = ScratchFile.Create();

    /// <summary>Downloads the body of a reply to a request for <paramref name="address"/>.</summary>
    public DownloadedFile(Uri address, WebReply reply)
    {
        this.address = address;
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
        Length = file.Length;
        Tag = reply.Response.Headers.ETag;
        Modified = reply.Response.Content.Headers.LastModified;

        // Times are in whole seconds, so a file that was written in this second could change again unnoticed.
        if (Modified is null ? Tag is not null : Modified < reply.Response.Headers.Date)
            Keep();
    }

    public long Length { get; }

    public EntityTagHeaderValue? Tag { get; }

    public DateTimeOffset? Modified { get; }

    /// <summary>The latest download from an address, if it is still kept. It may be out of date.</summary>
    public static DownloadedFile? From(Uri address)
    {
        lock (Kept)
            return Kept.FindLast(download => download.address == address);
    }

    public ReadOnlyMemory<byte> Read(long position, int count)
    {
        byte[] bytes = new byte[count];
        return bytes.AsMemory(0, RandomAccess.Read(file.SafeFileHandle, bytes, position));
    }

    private void Keep()
    {
        lock (Kept)
        {
            Kept.Add(this);
            while (Kept.Count > MaxKeptFiles || Kept.Sum(download => download.Length) > MaxKeptBytes)
                Kept.RemoveAt(0);
        }
    }
}
