using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using UncleVal.Writing.Columns;

namespace UncleVal.Writing.Buckets;

/// <summary>What must be known of a measurement besides its values.</summary>
/// <param name="Number">Its place among the measurements of all the tables.</param>
/// <param name="IsUsable">Whether it passes the cuts.</param>
/// <param name="IsWanted">Whether this process writes it.</param>
/// <param name="IsInMargin">Whether it only repeats a measurement of another file.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RowTag(long Number, bool IsUsable, bool IsWanted, bool IsInMargin);

/// <summary>
/// The measurements of a catalog, flagged ones too, in buckets by a hash of their object. A bucket therefore holds
/// whole light curves, and keeps the stored order.
/// </summary>
internal sealed class MeasurementBuckets : IDisposable
{
    /// <summary>
    /// Room for the longest light curve allowed, and as many rows again of the other objects in its bucket.
    /// </summary>
    private const long MaxBucketRows = 2L * Limits.CurveLength;

    private static readonly int TagBytes = Unsafe.SizeOf<RowTag>();

    private readonly Catalog catalog;
    private readonly bool repeatsEpochs;
    private readonly string[] columns;
    private readonly int recordBytes;
    private readonly RecordBuckets buckets;
    private readonly Dictionary<long, string> textIds = [];
    private byte[] records = [];
    private bool[] kept = [];

    /// <param name="scan">The catalog.</param>
    /// <param name="wanted">The columns of the light-curve view to keep, besides those that make up the curves.</param>
    /// <param name="memoryBytes">How much stays in memory before the disk is used.</param>
    public MeasurementBuckets(CatalogScan scan, IEnumerable<string> wanted, long memoryBytes)
    {
        catalog = scan.Catalog;
        repeatsEpochs = scan.RepeatsEpochs;
        columns =
        [
            LightCurveColumns.ObjectId,
            LightCurveColumns.Band,
            .. CurveOrder.Columns.Where(catalog.Fields.Has).Union(wanted),
        ];
        recordBytes = TagBytes + columns.Sum(SpilledBatch.WidthOf);
        buckets = new RecordBuckets(recordBytes, memoryBytes);
    }

    public Catalog Catalog => catalog;

    /// <summary>The columns of the light-curve view that a batch must have.</summary>
    public IReadOnlyList<string> Columns => columns;

    /// <summary>Adds the measurements that are selected and have an id.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="first">The tag of the first. The others differ in their number and in being usable.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(BoundBatch batch, RowTag first)
    {
        Span<byte> all = Buffers.Reserve(ref records, batch.Count * recordBytes);
        int offset = TagBytes;
        foreach (string column in columns)
        {
            int width = SpilledBatch.WidthOf(column);
            CopyValues(SpilledBatch.BytesOf(batch, column), width, all[offset..], recordBytes, width, batch.Count);
            offset += width;
        }

        Span<bool> keep = Buffers.Reserve(ref kept, batch.Count).AsSpan(0, batch.Count);
        keep.Fill(true);
        Selection.Clear(batch, keep, false);
        ReadOnlySpan<long> keys = batch.Keys;
        ReadOnlySpan<bool> usable = batch.Usable;
        ReadOnlySpan<int> rows = batch.Rows;
        bool hasTextIds = catalog.Roles.HasTextIds;
        for (int i = 0; i < keep.Length; i++)
        {
            long key = keys[rows[i]];
            if (!keep[i] || key == TypedColumn.NoKey)
                continue;
            if (hasTextIds)
                CollectionsMarshal.GetValueRefOrAddDefault(textIds, key, out _) ??= batch.IdText(rows[i]);
            Span<byte> record = all.Slice(i * recordBytes, recordBytes);
            MemoryMarshal.Write(record, first with { Number = first.Number + i, IsUsable = usable[i] });
            buckets.Add((int)(LongIndex.Mix(key) % RecordBuckets.Count), record);
        }
    }

    /// <summary>A batch for <see cref="Load"/> to fill.</summary>
    public SpilledBatch NewBatch() => new(textIds) { RepeatsEpochs = repeatsEpochs };

    /// <summary>Reads a bucket into a batch, and its tags into a buffer. Any thread may call it.</summary>
    public void Load(int bucket, SpilledBatch batch, ref RowTag[] tags)
    {
        long rows = buckets.RecordsIn(bucket);
        if (rows > MaxBucketRows)
        {
            throw new UncleValException(
                $"'{catalog.Name}' is too large to group: an object has more than {Limits.CurveLength} measurements, "
                    + "or there are tens of billions in all. Check that the id column holds object ids, or select a "
                    + "region."
            );
        }

        batch.Reset((int)rows, catalog.Bands.Names);
        Buffers.Reserve(ref tags, batch.Count);
        int done = 0;
        foreach (ReadOnlyMemory<byte> block in buckets.Read(bucket).Where(block => !block.IsEmpty))
        {
            int count = block.Length / recordBytes;
            for (int i = 0; i < count; i++)
                tags[done + i] = MemoryMarshal.Read<RowTag>(block.Span[(i * recordBytes)..]);
            int offset = TagBytes;
            foreach (string column in columns)
            {
                int width = SpilledBatch.WidthOf(column);
                CopyValues(
                    block.Span[offset..],
                    recordBytes,
                    batch.RoomFor(column)[(done * width)..],
                    width,
                    width,
                    count
                );
                offset += width;
            }
            done += count;
        }
    }

    public void Dispose() => buckets.Dispose();

    /// <summary>Copies values of 4 or 8 bytes that lie a stride apart, between a column and records.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyValues(
        ReadOnlySpan<byte> source,
        int sourceStride,
        Span<byte> target,
        int targetStride,
        int width,
        int count
    )
    {
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> from = source[(i * sourceStride)..];
            Span<byte> to = target[(i * targetStride)..];
            if (width == sizeof(long))
                MemoryMarshal.Write(to, MemoryMarshal.Read<long>(from));
            else
                MemoryMarshal.Write(to, MemoryMarshal.Read<int>(from));
        }
    }
}
