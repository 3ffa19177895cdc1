using System.Runtime.ExceptionServices;
using ParquetSharp;
using UncleVal.Storage;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>
/// A Parquet file with its footer parsed, for one thread at a time. A footer that is large or remote is costly, so a
/// few such sessions are kept between reads, with their files closed.
/// </summary>
internal sealed class ParquetSession : IDisposable
{
    private const int MaxIdle = 8;
    private const int LocalBuffer = 1 << 18;
    private const int RemoteBuffer = 8 << 20;
    private static readonly List<ParquetSession> Idle = [];

    private readonly object owner;
    private readonly ReopeningStream? stream;

    private ParquetSession(object owner, IStorage storage, string path, bool keep)
    {
        this.owner = owner;
        using ReaderProperties properties = ReaderProperties.GetDefaultReaderProperties();

        // Unbuffered, a whole column chunk is read at once, however large its row group.
        properties.EnableBufferedStream();
        properties.BufferSize = storage is LocalStorage ? LocalBuffer : RemoteBuffer;
        properties.EnablePageChecksumVerification();
        stream = keep ? new ReopeningStream(storage, path) : null;
        try
        {
            Reader = stream is null
                ? new ParquetFileReader(path, properties)
                : new ParquetFileReader(stream, properties, leaveOpen: true);
        }
        catch (ParquetException)
        {
            stream?.Release();
            ThrowIfStorageFailed();
            throw;
        }
    }

    public ParquetFileReader Reader { get; }

    /// <summary>
    /// Reuses an idle session of <paramref name="owner"/>, or opens a new one. If it is to be kept, disposing it
    /// returns it to the pool.
    /// </summary>
    public static ParquetSession Take(object owner, IStorage storage, string path, bool keep)
    {
        lock (Idle)
        {
            int index = Idle.FindLastIndex(session => session.owner == owner);
            if (index >= 0)
            {
                ParquetSession session = Idle[index];
                Idle.RemoveAt(index);
                return session;
            }
        }
        return new ParquetSession(owner, storage, path, keep);
    }

    /// <summary>
    /// Rethrows the storage's original exception, of which the native library passes on only the message.
    /// </summary>
    public void ThrowIfStorageFailed() => stream?.Failure?.Throw();

    public void Dispose()
    {
        stream?.Release();
        ParquetSession? closing = this;
        if (stream is { Failure: null })
        {
            lock (Idle)
            {
                Idle.Add(this);
                closing = Idle.Count > MaxIdle ? Idle[0] : null;
                if (closing is not null)
                    Idle.RemoveAt(0);
            }
        }
        closing?.Reader.Dispose();
    }

    /// <summary>A file that can be closed under its reader, and opens again when it is next read.</summary>
    private sealed class ReopeningStream(IStorage storage, string path) : ReadOnlyStream
    {
        private Stream? open;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public override bool CanSeek => true;

        public override long Length { get; } = storage.Length(path);

        public override long Position { get; set; }

        public void Release()
        {
            open?.Dispose();
            open = null;
        }

        public override int Read(Span<byte> buffer)
        {
            try
            {
                open ??= storage.OpenRead(path);
                open.Position = Position;
                int count = open.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
                Position += count;
                return count;
            }
            catch (Exception e)
            {
                Failure = ExceptionDispatchInfo.Capture(e);
                throw;
            }
        }
    }
}
