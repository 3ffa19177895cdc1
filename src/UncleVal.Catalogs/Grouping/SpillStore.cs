using Microsoft.Win32.SafeHandles;

namespace UncleVal.Grouping;

/// <summary>
/// Blocks of bytes, in memory up to a budget and then in a temporary file that no crash can leave behind. One thread
/// may add while any number read.
/// </summary>
internal sealed class SpillStore(long memoryBudget) : IDisposable
{
    private SafeFileHandle? file;
    private long inMemory,
        onDisk;

    public long BytesOnDisk => onDisk;

    public Block Add(ReadOnlySpan<byte> bytes)
    {
        if (inMemory + bytes.Length <= memoryBudget)
        {
            inMemory += bytes.Length;
            return new Block(bytes.ToArray(), 0);
        }
        try
        {
            RandomAccess.Write(file ??= CreateFile(), bytes, onDisk);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UncleValException(
                $"Grouping a flat table needs scratch space in '{Path.GetTempPath()}', which failed: "
                    + $"{e.Message.TrimEnd('.')}. "
                    + "Free some space, or set TMPDIR (TMP on Windows) to a folder on a larger disk.",
                e
            );
        }
        onDisk += bytes.Length;
        return new Block(null, onDisk - bytes.Length);
    }

    public void Read(Block block, int offset, Span<byte> destination)
    {
        if (block.Bytes is { } bytes)
        {
            bytes.AsSpan(offset, destination.Length).CopyTo(destination);
            return;
        }
        for (int done = 0; done < destination.Length; )
        {
            int read = RandomAccess.Read(file!, destination[done..], block.Position + offset + done);
            done += read > 0 ? read : throw new EndOfStreamException("The scratch file was cut short.");
        }
    }

    public void Dispose() => file?.Dispose();

    private static SafeFileHandle CreateFile()
    {
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(
                path,
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
        }

        // Without a name the file lasts exactly as long as its handle.
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        File.Delete(path);
        return handle;
    }

    /// <summary>The bytes themselves, or their position in the file.</summary>
    internal sealed record Block(byte[]? Bytes, long Position);
}
