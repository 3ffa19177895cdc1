using System.IO.Compression;
using UncleVal.Storage;

namespace UncleVal.Formats.Rows;

/// <summary>
/// The content of a gzip file, which throws if the file is cut off. GZipStream alone takes that for its end.
/// </summary>
internal sealed class WholeGzipStream(Stream file) : ReadOnlyStream
{
    private readonly GZipStream content = new(new PaddedOnce(file), CompressionMode.Decompress);

    public override int Read(Span<byte> buffer) => content.Read(buffer);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            content.Dispose();
            file.Dispose();
        }
        base.Dispose(disposing);
    }

    /// <summary>
    /// After a whole file the decompressor stops at the first bytes that are not gzip. One that reads past them was cut
    /// off.
    /// </summary>
    private sealed class PaddedOnce(Stream file) : ReadOnlyStream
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
    }
}
