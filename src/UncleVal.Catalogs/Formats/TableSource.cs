using System.IO.Compression;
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
    public Stream Open() =>
        IsCompressed ? new GZipStream(new TruncationGuard(storage.OpenRead(path)), CompressionMode.Decompress) : storage.OpenRead(path);

    /// <summary>The content as a stream that can seek, which for a compressed file takes a temporary copy.</summary>
    public Stream OpenSeekable()
    {
        if (!IsCompressed)
            return Open();
        using Stream content = Open();
        var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, FileOptions.DeleteOnClose);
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

    /// <summary>
    /// GZipStream takes a file that ends early for a complete one. After a complete file it stops at the first bytes
    /// that are not gzip, so this pads the file with such bytes once: a decompressor that asks for more was cut off.
    /// </summary>
    private sealed class TruncationGuard(Stream file) : ReadOnlyStream
    {
        private const int Padding = 2;

        private bool padded;

        public override int Read(Span<byte> buffer)
        {
            int count = file.Read(buffer);
            if (count > 0 || buffer.IsEmpty)
                return count;
            if (padded)
                throw new EndOfStreamException();
            padded = true;
            buffer[..Padding].Clear();
            return Padding;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                file.Dispose();
            base.Dispose(disposing);
        }
    }
}
