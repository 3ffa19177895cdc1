using System.Buffers;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace UncleVal.Storage;

/// <summary>
/// Copies bytes into a new file. Between local files on Linux the kernel does it, or the file system shares the blocks.
/// </summary>
internal static partial class FileCopy
{
    private const int KernelPiece = 16 << 20;
    private const int BufferSize = 4 << 20;

    /// <summary>SYNC_FILE_RANGE_WRITE, which does not wait.</summary>
    private const uint StartWriting = 2;

    /// <summary>Copies a whole file.</summary>
    public static void Copy(IStorage storage, string source, AtomicFile target, CancellationToken cancellation)
    {
        using Stream stream = storage.OpenRead(source);
        Copy(stream, stream.Length, target, 0, cancellation);
    }

    /// <summary>Copies the first <paramref name="length"/> bytes of a stream to a position in a file.</summary>
    public static void Copy(
        Stream source,
        long length,
        AtomicFile target,
        long position,
        CancellationToken cancellation
    )
    {
        // If the kernel's copy fails, the ordinary copy below continues from there, and either succeeds or reports the
        // cause.
        long done = 0;
        if (OperatingSystem.IsLinux() && source is FileStream { SafeFileHandle: var handle })
        {
            long written = position;
            nuint Piece() => (nuint)Math.Min(KernelPiece, length - done);
            while (done < length && CopyFileRange(handle, ref done, target.Handle, ref written, Piece(), 0) > 0)
                cancellation.ThrowIfCancellationRequested();

            // The disk can write while the new columns are computed, which shortens the wait when the file is
            // committed. A failure shows then.
            _ = SyncFileRange(target.Handle, position, done, StartWriting);
        }
        if (done == length)
            return;

        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        for (source.Position = done; done < length; done += BufferSize)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(BufferSize, length - done));
            source.ReadExactly(piece);
            target.WriteAt(position + done, piece);
        }
        ArrayPool<byte>.Shared.Return(buffer);
    }

    [LibraryImport("libc", EntryPoint = "sync_file_range")]
    private static partial int SyncFileRange(SafeFileHandle file, long offset, long length, uint flags);

    [LibraryImport("libc", EntryPoint = "copy_file_range")]
    private static partial nint CopyFileRange(
        SafeFileHandle source,
        ref long from,
        SafeFileHandle target,
        ref long to,
        nuint length,
        uint flags
    );
}
