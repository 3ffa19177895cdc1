using UncleVal.Storage;

namespace UncleVal.Formats;

/// <summary>The bytes of a table file, decompressed when it is gzipped.</summary>
internal sealed class TableSource
{
    private const int StartSize = 4096;

    private readonly IStorage storage;
    private readonly string path;

    /// <param name="storage">Where the file is.</param>
    /// <param name="path">Its path there.</param>
    /// <param name="name">What messages call it, when not by its path.</param>
    public TableSource(IStorage storage, string path, string? name = null)
    {
        (this.storage, this.path, Name) = (storage, path, name ?? path);
        Start = ReadStart();
        IsCompressed = Start is [0x1F, 0x8B, ..];
        if (IsCompressed)
            Start = ParseErrors.Guard(Name, "gzip", ReadStart);
    }

    public string Name { get; }

    public bool IsCompressed { get; }

    /// <summary>The first few thousand bytes of the content.</summary>
    public byte[] Start { get; }

    /// <summary>The content from its beginning. It can seek unless the file is compressed.</summary>
    public Stream Open() => IsCompressed ? new WholeGzipStream(storage.OpenRead(path)) : storage.OpenRead(path);

    /// <summary>The content as a stream that can seek, which for a compressed file takes a temporary copy.</summary>
    public Stream OpenSeekable()
    {
        if (!IsCompressed)
            return Open();
        using Stream content = Open();
        FileStream copy = ScratchFile.Create();
        try
        {
            content.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private byte[] ReadStart()
    {
        using Stream stream = Open();
        byte[] start = new byte[StartSize];
        return start[..stream.ReadAtLeast(start, StartSize, throwOnEndOfStream: false)];
    }
}
