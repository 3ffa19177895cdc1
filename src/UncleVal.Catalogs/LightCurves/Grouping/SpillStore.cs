using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using UncleVal.Storage;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// A growing sequence of bytes, in memory up to a budget and then in a temporary file that no crash can leave behind.
/// One thread appends, and after that any number may read.
/// </summary>
internal sealed class SpillStore(long memoryBudget) : IDisposable
{
    private const int PageSize = 1 << 16;

    private readonly long memorySize = memoryBudget / PageSize * PageSize;
    private readonly List<byte[]> pages = [];
    private FileStream? file;
    private SafeFileHandle? handle;
    private long reads;

    public long Length { get; private set; }

    public long BytesOnDisk => Math.Max(0, Length - memorySize);

    /// <summary>How many times it has been read from.</summary>
    public long Reads => Interlocked.Read(ref reads);

    /// <summary>Appends bytes, and says where they begin.</summary>
    public Block Add(ReadOnlySpan<byte> bytes)
    {
        var block = new Block(Length);
        while (!bytes.IsEmpty && Length < memorySize)
        {
            if (Length % PageSize == 0)
                pages.Add(GC.AllocateUninitializedArray<byte>(PageSize));
            Span<byte> room = pages[^1].AsSpan((int)(Length % PageSize));
            int count = Math.Min(room.Length, bytes.Length);
            bytes[..count].CopyTo(room);
            bytes = bytes[count..];
            Length += count;
        }
        if (bytes.IsEmpty)
            return block;
        try
        {
            file ??= ScratchFile.Create();
            handle ??= file.SafeFileHandle;
            RandomAccess.Write(handle, bytes, BytesOnDisk);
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
        Length += bytes.Length;
        return block;
    }

    /// <summary>
    /// Reads from a place in a block. The reading may go on into the blocks that were added after it.
    /// </summary>
    public void Read(Block block, long offset, Span<byte> destination)
    {
        long position = block.Position + offset;
        Debug.Assert(position + destination.Length <= Length, "Only bytes that were added can be read.");
        Interlocked.Increment(ref reads);
        while (!destination.IsEmpty)
        {
            int count;
            if (position < memorySize)
            {
                ReadOnlySpan<byte> page = pages[(int)(position / PageSize)].AsSpan((int)(position % PageSize));
                count = Math.Min(page.Length, destination.Length);
                page[..count].CopyTo(destination);
            }
            else
            {
                count = RandomAccess.Read(handle!, destination, position - memorySize);
                if (count == 0)
                    throw new EndOfStreamException("The scratch file was cut short.");
            }
            position += count;
            destination = destination[count..];
        }
    }

    public void Dispose()
    {
        file?.Dispose();
        pages.Clear();
    }

    internal readonly record struct Block(long Position);
}
