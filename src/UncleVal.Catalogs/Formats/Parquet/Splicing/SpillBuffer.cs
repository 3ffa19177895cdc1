using System.Buffers;
using UncleVal.Storage;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// Bytes that wait for their place in a file. A column chunk must be contiguous and a row group may be any size, so
/// what outgrows the memory allowed goes to a scratch file.
/// </summary>
/// <param name="scratchPath">The name from which the scratch file's own temporary name is made.</param>
/// <param name="maxBlocks">How many blocks of 1 MB may stay in memory.</param>
internal sealed class SpillBuffer(string scratchPath, int maxBlocks = 32) : IDisposable
{
    private const int BlockSize = 1 << 20;

    private readonly List<byte[]> blocks = [];
    private AtomicFile? scratch;
    private long spilled;

    public long Length { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (Length - spilled == (long)maxBlocks * BlockSize)
            {
                WriteBlocks(scratch ??= AtomicFile.Create(scratchPath, overwrite: true), 0);
                spilled = Length;
            }
            (int block, int used) = Math.DivRem((int)(Length - spilled), BlockSize);
            if (block == blocks.Count)
                blocks.Add(ArrayPool<byte>.Shared.Rent(BlockSize));
            int count = Math.Min(bytes.Length, BlockSize - used);
            bytes[..count].CopyTo(blocks[block].AsSpan(used));
            bytes = bytes[count..];
            Length += count;
        }
    }

    public void CopyTo(AtomicFile file, long position)
    {
        if (scratch is not null)
            FileCopy.Copy(scratch.Stream, spilled, file, position, CancellationToken.None);
        WriteBlocks(file, position);
    }

    public void Dispose()
    {
        blocks.ForEach(block => ArrayPool<byte>.Shared.Return(block));
        blocks.Clear();
        scratch?.Dispose();
    }

    private void WriteBlocks(AtomicFile file, long origin)
    {
        for (long done = spilled; done < Length; done += BlockSize)
        {
            file.WriteAt(
                origin + done,
                blocks[(int)((done - spilled) / BlockSize)].AsSpan(0, (int)Math.Min(BlockSize, Length - done))
            );
        }
    }
}
