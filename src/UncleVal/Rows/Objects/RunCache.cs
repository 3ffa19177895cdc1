using System.Buffers;
using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Storage;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Keeps runs of light curves, in memory and then in a scratch file, because reading them back is several times quicker
/// than decoding a catalog and applying a model again. It gives up when they outgrow its budget or the disk.
/// </summary>
/// <param name="newCurve">Makes an empty curve with the same columns as those that are kept.</param>
/// <param name="maxBytes">The budget.</param>
internal sealed class RunCache(Func<LightCurve> newCurve, long maxBytes) : IDisposable
{
    private const int BlockBytes = 256 << 10;
    private const int MemoryBytes = 64 << 20;

    /// <summary>The scratch folder is shared with other programs, and on some systems it is held in memory.</summary>
    private const long MaxScratchBytes = 6L << 30;
    private const double MaxShareOfFreeSpace = 0.25;

    private readonly Lock gate = new();
    private readonly SpillStore store = new(MemoryBytes);
    private readonly List<(long Start, int Length)> blocks = [];
    private readonly CurvePacker packer = new();
    private long bytes;
    private volatile bool hasGivenUp;

    /// <summary>Whether it holds every run that it was given.</summary>
    public bool IsComplete => !hasGivenUp;

    public int BlockCount => blocks.Count;

    /// <summary>The budget that suits this machine, if all the ranks should run on it.</summary>
    public static long DefaultMaxBytes(int ranks)
    {
        try
        {
            long free = new DriveInfo(Path.GetTempPath()).AvailableFreeSpace;
            return MemoryBytes + Math.Min(MaxScratchBytes, (long)(MaxShareOfFreeSpace * free / ranks));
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
        (long start, int length) = blocks[index];
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        store.Read(start, buffer.AsSpan(0, length));
        List<LightCurve> run = [];
        for (ReadOnlySpan<byte> rest = buffer.AsSpan(0, length); !rest.IsEmpty; )
        {
            int count = MemoryMarshal.Read<int>(rest);
            rest = rest[sizeof(int)..];
            while (run.Count < count)
                run.Add(newCurve());
            for (int i = 0; i < count; i++)
                rest = packer.Unpack(rest, run[i]);
            take(CollectionsMarshal.AsSpan(run)[..count]);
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

    private sealed class Sink(RunCache cache) : IRunSink
    {
        /// <summary>The runs that have not yet filled a block.</summary>
        private readonly ArrayBufferWriter<byte> recent = new();

        public bool WantsCurves => cache.IsComplete;

        public void Add(Span<LightCurve> run, bool isAtBatchEdge)
        {
            recent.Write(MemoryMarshal.AsBytes([run.Length]));
            foreach (LightCurve curve in run)
                cache.packer.Pack(curve, recent);
            if (recent.WrittenCount >= BlockBytes)
                Finish();
        }

        public void Finish()
        {
            cache.Keep(recent.WrittenSpan);
            recent.ResetWrittenCount();
        }
    }
}
