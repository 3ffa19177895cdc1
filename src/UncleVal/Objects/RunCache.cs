using System.Buffers;
using System.Runtime.InteropServices;
using UncleVal.Grouping;
using UncleVal.Photometry;

namespace UncleVal.Objects;

/// <summary>
/// Keeps runs of light curves, in memory and then in a scratch file, because reading them back is several times quicker
/// than decoding a catalog and applying a model again. It gives up when they outgrow its budget or the disk.
/// </summary>
/// <param name="columns">The curves' columns.</param>
/// <param name="maxBytes">The budget.</param>
internal sealed class RunCache(IReadOnlyList<string> columns, long maxBytes) : IDisposable
{
    private const int BlockBytes = 256 << 10;
    private const int MemoryBytes = 64 << 20;

    /// <summary>The scratch folder is shared with other programs, and on some systems it is held in memory.</summary>
    private const long MaxScratchBytes = 6L << 30;
    private const double MaxShareOfFreeSpace = 0.25;

    private readonly Lock gate = new();
    private readonly SpillStore store = new(MemoryBytes);
    private readonly List<(SpillStore.Block Block, int Length)> blocks = [];
    private long bytes;
    private volatile bool hasGivenUp;

    /// <summary>Whether it holds every run that it was given.</summary>
    public bool IsComplete => !hasGivenUp;

    public int BlockCount => blocks.Count;

    /// <summary>The budget that suits this machine.</summary>
    public static long DefaultMaxBytes()
    {
        try
        {
            long free = new DriveInfo(Path.GetTempPath()).AvailableFreeSpace;
            return MemoryBytes + Math.Min(MaxScratchBytes, (long)(MaxShareOfFreeSpace * free));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return MemoryBytes;
        }
    }

    /// <summary>A sink for one thread.</summary>
    public IRunSink CreateSink() => new Sink(this);

    /// <summary>Passes on the runs of one block. Any number of threads may do so at once.</summary>
    public void Replay(int index, Action<Span<LightCurve>> take)
    {
        (SpillStore.Block block, int length) = blocks[index];
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        store.Read(block, 0, buffer.AsSpan(0, length));
        using var reader = new BinaryReader(new MemoryStream(buffer, 0, length));
        List<LightCurve> run = [];
        while (reader.BaseStream.Position < length)
        {
            run.Clear();
            for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
                run.Add(LightCurve.Read(reader, columns));
            take(CollectionsMarshal.AsSpan(run));
        }
        ArrayPool<byte>.Shared.Return(buffer);
    }

    public void Dispose() => store.Dispose();

    private void Keep(ReadOnlySpan<byte> block)
    {
        lock (gate)
        {
            bytes += block.Length;
            if (hasGivenUp || (bytes <= maxBytes && TryStore(block)))
                return;
            hasGivenUp = true;
            blocks.Clear();
            store.Dispose();
        }
    }

    private bool TryStore(ReadOnlySpan<byte> block)
    {
        try
        {
            blocks.Add((store.Add(block), block.Length));
            return true;
        }
        catch (UncleValException)
        {
            // The scratch folder is full or cannot be written to. The catalog can still be read again.
            return false;
        }
    }

    private sealed class Sink : IRunSink
    {
        private readonly RunCache cache;

        public Sink(RunCache cache)
        {
            this.cache = cache;
            Writer = new BinaryWriter(Recent);
        }

        /// <summary>The runs that have not yet filled a block.</summary>
        private MemoryStream Recent { get; } = new();

        private BinaryWriter Writer { get; }

        public void Add(Span<LightCurve> run, bool isAtBatchEdge)
        {
            if (cache.hasGivenUp)
                return;
            Writer.Write(run.Length);
            foreach (LightCurve curve in run)
                curve.Write(Writer);
            if (Recent.Length >= BlockBytes)
                Finish();
        }

        public void Finish()
        {
            cache.Keep(Recent.GetBuffer().AsSpan(0, (int)Recent.Length));
            Recent.SetLength(0);
        }
    }
}
