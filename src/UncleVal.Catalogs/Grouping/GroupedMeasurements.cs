using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves;
using UncleVal.Loading;
using UncleVal.Measurements;
using UncleVal.Tables;

namespace UncleVal.Grouping;

/// <summary>
/// Brings together each object's measurements from a flat table in any row order, in bounded memory. The usable
/// measurements are cut into runs, and each run is ordered by the hash bucket of the object and spilled column by
/// column. A part is a range of buckets, gathered from every run. A column is spilled when a cursor first needs it, and
/// serves all later cursors.
/// </summary>
/// <param name="scan">The table.</param>
/// <param name="onFirstPass">
/// Sees each batch, and the number of its part, before its usable measurements are found.
/// </param>
/// <param name="sizes">How much is held in memory.</param>
internal sealed class GroupedMeasurements(
    CatalogScan scan,
    Action<int, BoundBatch>? onFirstPass = null,
    GroupedMeasurements.Sizes? sizes = null
) : IDisposable
{
    private const int BucketBits = 12,
        Buckets = 1 << BucketBits,
        ColumnsInOnePass = 32;

    private readonly Lock gate = new();
    private readonly Sizes sizes = sizes ?? Sizes.Default;
    private readonly SpillStore store = new((sizes ?? Sizes.Default).MemoryBytes);
    private readonly ConcurrentDictionary<string, List<SpillStore.Block>> spilled = new(StringComparer.Ordinal);
    private readonly Dictionary<long, string> textIds = [];

    /// <summary>For each run, where each bucket starts.</summary>
    private List<int[]>? runs;

    public long BytesOnDisk => store.BytesOnDisk;

    /// <summary>A <see cref="CurveSource"/>.</summary>
    public IEnumerable<(int Part, CurveOrder Curves)> Read(IReadOnlyList<string> columns, int cursor, int cursors)
    {
        string[] ordering =
        [
            LightCurveColumns.Flux,
            LightCurveColumns.Mjd,
            LightCurveColumns.Visit,
            LightCurveColumns.Detector,
        ];
        string[] names =
        [
            .. new[] { LightCurveColumns.ObjectId, LightCurveColumns.Band }
                .Concat(ordering.Where(scan.Catalog.Fields.Has))
                .Union(columns),
        ];
        lock (gate)
        {
            foreach (string[] some in names.Where(name => !spilled.ContainsKey(name)).ToList().Chunk(ColumnsInOnePass))
                Spill(some);
        }

        long total = runs!.Sum(run => (long)run[Buckets]);
        int parts = (int)Math.Min(Buckets, BitOperations.RoundUpToPowerOf2((ulong)(total / sizes.PartRows) + 1));
        var batch = new SpilledBatch(textIds);
        var curves = new CurveOrder();
        for (int part = cursor; part < parts; part += cursors)
        {
            Load(batch, names, part * (Buckets / parts), (part + 1) * (Buckets / parts));
            yield return (part, curves.Arrange(batch));
        }
    }

    public void Dispose() => store.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] OrderByBucket(ReadOnlySpan<long> keys, Span<int> order)
    {
        int[] starts = new int[Buckets + 1];
        foreach (long key in keys)
            starts[(LongIndex.Mix(key) >> (64 - BucketBits)) + 1]++;
        for (int bucket = 0; bucket < Buckets; bucket++)
            starts[bucket + 1] += starts[bucket];
        int[] next = [.. starts];
        for (int i = 0; i < keys.Length; i++)
            order[next[LongIndex.Mix(keys[i]) >> (64 - BucketBits)]++] = i;
        return starts;
    }

    private static void Pick(ReadOnlySpan<byte> source, int width, ReadOnlySpan<int> indices, Span<byte> destination)
    {
        if (width == sizeof(long))
            Gather.Into(MemoryMarshal.Cast<byte, long>(source), indices, MemoryMarshal.Cast<byte, long>(destination));
        else
            Gather.Into(MemoryMarshal.Cast<byte, int>(source), indices, MemoryMarshal.Cast<byte, int>(destination));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<int> IndicesOf(ReadOnlySpan<bool> usable, Span<int> indices)
    {
        int count = 0;
        for (int i = 0; i < usable.Length; i++)
        {
            indices[count] = i;
            count += usable[i] ? 1 : 0;
        }
        return indices[..count];
    }

    private void Load(SpilledBatch batch, string[] names, int firstBucket, int endBucket)
    {
        long count = runs!.Sum(run => (long)run[endBucket] - run[firstBucket]);
        if (count > Limits.CurveLength + (4L * sizes.PartRows))
        {
            throw new UncleValException(
                $"'{scan.Catalog.Name}' is too large to group: "
                    + $"an object has more than {Limits.CurveLength} measurements, "
                    + "or there are tens of billions in all. "
                    + "Check that the id column holds object ids, or select a region."
            );
        }
        batch.Reset((int)count, scan.Catalog.Bands.Names);
        foreach (string name in names)
        {
            int width = SpilledBatch.WidthOf(name),
                filled = 0;
            Span<byte> bytes = batch.RoomFor(name);
            List<SpillStore.Block> blocks = spilled[name];
            for (int run = 0; run < blocks.Count; run++)
            {
                int length = (runs![run][endBucket] - runs[run][firstBucket]) * width;
                store.Read(blocks[run], runs[run][firstBucket] * width, bytes.Slice(filled, length));
                filled += length;
            }
        }
    }

    /// <summary>
    /// Reads the whole table once. Every pass cuts the same runs, since a run's length does not depend on the columns.
    /// </summary>
    private void Spill(string[] names)
    {
        string[] held = [LightCurveColumns.ObjectId, .. names.Where(name => name != LightCurveColumns.ObjectId)];
        byte[][] pending = [.. held.Select(_ => Array.Empty<byte>())];
        List<SpillStore.Block>[] blocks = [.. held.Select(_ => new List<SpillStore.Block>())];
        List<int[]> cut = [];
        int[] indices = [],
            order = [];
        byte[] ordered = [];
        int filled = 0;

        void Flush()
        {
            Span<int> byBucket = Buffers.Reserve(ref order, filled).AsSpan(0, filled);
            cut.Add(OrderByBucket(MemoryMarshal.Cast<byte, long>(pending[0].AsSpan())[..filled], byBucket));
            for (int i = names.Contains(held[0]) ? 0 : 1; i < held.Length; i++)
            {
                int width = SpilledBatch.WidthOf(held[i]);
                Pick(pending[i], width, byBucket, Buffers.Reserve(ref ordered, filled * width));
                blocks[i].Add(store.Add(ordered.AsSpan(0, filled * width)));
            }
            filled = 0;
        }

        for (int part = 0; part < scan.PartCount; part++)
        {
            foreach (BoundBatch batch in scan.Read(part, names))
            {
                if (runs is null)
                    onFirstPass?.Invoke(part, batch);
                ReadOnlySpan<int> usable = IndicesOf(batch.Usable, Buffers.Reserve(ref indices, batch.Count));
                if (runs is null && scan.Catalog.Roles.HasTextIds)
                    RememberIds(batch, usable);
                while (!usable.IsEmpty)
                {
                    int count = Math.Min(usable.Length, sizes.RunRows - filled);
                    for (int i = 0; i < held.Length; i++)
                    {
                        int width = SpilledBatch.WidthOf(held[i]);
                        Buffers.Grow(ref pending[i], (filled + count) * width);
                        Pick(
                            SpilledBatch.BytesOf(batch, held[i]),
                            width,
                            usable[..count],
                            pending[i].AsSpan(filled * width)
                        );
                    }
                    usable = usable[count..];
                    if ((filled += count) == sizes.RunRows)
                        Flush();
                }
            }
        }
        Flush();

        if (
            runs is not null
            && !(runs.Count == cut.Count && runs.Zip(cut).All(pair => pair.First.SequenceEqual(pair.Second)))
        )
        {
            throw new UncleValException($"'{scan.Catalog.Name}' changed while it was being read. Load it again.");
        }

        runs ??= cut;
        foreach (string name in names)
            spilled[name] = blocks[Array.IndexOf(held, name)];
    }

    private void RememberIds(BoundBatch batch, ReadOnlySpan<int> rows)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        foreach (int row in rows)
            CollectionsMarshal.GetValueRefOrAddDefault(textIds, keys[row], out _) ??= batch.IdText(row);
    }

    /// <summary>
    /// The measurements in a run, the most that a part aims at, and the bytes kept in memory before the disk is used.
    /// </summary>
    internal sealed record Sizes(int RunRows, int PartRows, long MemoryBytes)
    {
        public static Sizes Default { get; } = new(1 << 20, 1 << 18, 128 << 20);
    }
}
