using UncleVal.Storage;

namespace UncleVal.Formats.Rows;

/// <summary>The bytes of a table file, decompressed when it is gzipped.</summary>
internal sealed class TableSource
{
    private const int StartSize = 1 << 14;

    private readonly IStorage storage;
    private readonly string path;

    /// <param name="storage">Where the file is.</param>
    /// <param name="path">Its path there.</param>
    /// <param name="name">What messages call it, when not by its path.</param>
    public TableSource(IStorage storage, string path, string? name = null)
    {
        this.storage = storage;
        this.path = path;
        Name = name ?? path;
        Start = ReadStart();
        IsCompressed = Start is [0x1F, 0x8B, ..];
        if (IsCompressed)
            Start = ParseErrors.Guard(Name, "gzip", ReadStart);
        IsTiny = Start.Length < StartSize;
    }

    public string Name { get; }

    public bool IsCompressed { get; }

    /// <summary>Whether <see cref="Start"/> is all of the content, so that the file need not be opened again.</summary>
    public bool IsTiny { get; }

    /// <summary>The first few thousand bytes of the content.</summary>
    public byte[] Start { get; }

    /// <summary>The content from its beginning. It can seek unless the file is compressed.</summary>
    public Stream Open()
    {
        if (IsTiny)
            return new MemoryStream(Start, writable: false);
        return IsCompressed ? new WholeGzipStream(storage.OpenRead(path)) : storage.OpenRead(path);
    }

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
        Span<byte> start = stackalloc byte[StartSize];
        return start[..stream.ReadAtLeast(start, StartSize, throwOnEndOfStream: false)].ToArray();
    }
}
