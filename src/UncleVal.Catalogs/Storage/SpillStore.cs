using System.Buffers;
using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace UncleVal.Storage;

/// <summary>
/// A growing sequence of bytes, in memory up to a budget and then in a temporary file that no crash can leave behind.
/// One thread at a time appends, and after that any number may read.
/// </summary>
internal sealed class SpillStore(long memoryBudget = 32 << 20) : IDisposable
{
    private const int PageSize = 1 << 20;

    private readonly long memorySize = memoryBudget / PageSize * PageSize;
    private readonly List<byte[]> pages = [];
    private FileStream? file;
    private SafeFileHandle? handle;

    public long Length { get; private set; }

    public long BytesOnDisk => Math.Max(0, Length - memorySize);

    /// <summary>Appends bytes, and says where they begin.</summary>
    public long Add(ReadOnlySpan<byte> bytes)
    {
        long start = Length;
        while (!bytes.IsEmpty && Length < memorySize)
        {
            int used = (int)(Length % PageSize);
            if (used == 0)
                pages.Add(ArrayPool<byte>.Shared.Rent(PageSize));
            int count = Math.Min(PageSize - used, bytes.Length);
            bytes[..count].CopyTo(pages[^1].AsSpan(used));
            bytes = bytes[count..];
            Length += count;
        }
        if (bytes.IsEmpty)
            return start;
        try
        {
            file ??= ScratchFile.Create();
            handle ??= file.SafeFileHandle;
            RandomAccess.Write(handle, bytes, BytesOnDisk);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UncleValException(
                $"This work needs scratch space in '{Path.GetTempPath()}', which failed: {e.Message.TrimEnd('.')}. "
                    + "Free some space, or set TMPDIR (TMP on Windows) to a folder on a larger disk.",
                e
            );
        }
        Length += bytes.Length;
        return start;
    }

    public void Read(long position, Span<byte> destination)
    {
        Debug.Assert(position + destination.Length <= Length, "Only bytes that were added can be read.");
        while (!destination.IsEmpty)
        {
            int count;
            if (position < memorySize)
            {
                int used = (int)(position % PageSize);
                count = Math.Min(PageSize - used, destination.Length);
                pages[(int)(position / PageSize)].AsSpan(used, count).CopyTo(destination);
            }
            else if ((count = RandomAccess.Read(handle!, destination, position - memorySize)) == 0)
            {
                throw new EndOfStreamException("The scratch file was cut short.");
            }
            position += count;
            destination = destination[count..];
        }
    }

    public void CopyTo(AtomicFile target, long position)
    {
        foreach ((long page, byte[] bytes) in pages.Index())
        {
            long start = page * PageSize;
            target.WriteAt(position + start, bytes.AsSpan(0, (int)Math.Min(PageSize, Length - start)));
        }
        if (file is not null)
            FileCopy.Copy(file, BytesOnDisk, target, position + memorySize, CancellationToken.None);
    }

    public void Dispose()
    {
        file?.Dispose();
        pages.ForEach(page => ArrayPool<byte>.Shared.Return(page));
        pages.Clear();
    }
}
