namespace UncleVal.Storage.Remote;

/// <summary>The byte ranges fetched most recently, of any file. Safe for any number of threads.</summary>
internal sealed class BlockCache
{
    private const int MaxBlocks = 1024;
    private const int MaxBytes = 64 << 20;

    /// <summary>The most recently used is last.</summary>
    private readonly List<(object File, long Start, byte[] Bytes)> blocks = [];
    private long size;

    public void Add(object file, long start, byte[] bytes)
    {
        lock (blocks)
        {
            blocks.Add((file, start, bytes));
            size += bytes.Length;
            while (size > MaxBytes || blocks.Count > MaxBlocks)
            {
                size -= blocks[0].Bytes.Length;
                blocks.RemoveAt(0);
            }
        }
    }

    /// <summary>
    /// The bytes held from a position on. When there are none, <paramref name="next"/> is where the next that are held
    /// begin.
    /// </summary>
    public ReadOnlyMemory<byte> Find(object file, long position, out long next)
    {
        next = long.MaxValue;
        lock (blocks)
        {
            for (int i = blocks.Count - 1; i >= 0; i--)
            {
                (object owner, long start, byte[] bytes) = blocks[i];
                if (owner != file || start + bytes.Length <= position)
                    continue;
                if (start <= position)
                {
                    blocks.Add(blocks[i]);
                    blocks.RemoveAt(i);
                    return bytes.AsMemory((int)(position - start));
                }
                next = Math.Min(next, start);
            }
        }
        return default;
    }
}
