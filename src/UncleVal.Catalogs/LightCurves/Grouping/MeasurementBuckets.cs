using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Some columns of measurements, in <see cref="Buckets"/> by a hash of their object. A bucket therefore holds whole
/// light curves, in stored order. One thread adds, and afterwards any number may load.
/// </summary>
/// <param name="columns">Columns of a <see cref="SpilledBatch"/>.</param>
/// <param name="textIds">Receives the text of each id that has one.</param>
/// <param name="memoryBytes">How much stays in memory before the disk is used.</param>
internal sealed class MeasurementBuckets(string[] columns, ConcurrentDictionary<long, string> textIds, long memoryBytes)
    : IDisposable
{
    /// <summary>
    /// Room for the longest light curve allowed, and as many rows again of the other objects beside it.
    /// </summary>
    private const long MaxRows = 2L * Limits.CurveLength;

    private readonly int recordBytes = columns.Sum(SpilledBatch.WidthOf);
    private int[] order = [];
    private byte[] records = [];

    public Buckets Buckets { get; } = new(memoryBytes);

    public string[] Columns => columns;

    /// <summary>Adds the measurements that are kept and have an id.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="kept">For each measurement, whether to add it.</param>
    /// <param name="bytesOf">Gives a column, as <see cref="SpilledBatch.BytesOf"/> does.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(BoundBatch batch, ReadOnlySpan<bool> kept, Func<BoundBatch, string, ReadOnlySpan<byte>> bytesOf)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        ReadOnlySpan<int> rows = batch.Rows;
        bool hasTextIds = batch.Binding.Catalog.Roles.HasTextIds;
        Span<int> next = stackalloc int[Buckets.Count + 1];
        for (int i = 0; i < kept.Length; i++)
            next[Buckets.Of(LongIndex.Mix(keys[rows[i]])) + 1] += kept[i] && keys[rows[i]] != TypedColumn.NoKey ? 1 : 0;
        for (int bucket = 0; bucket < Buckets.Count; bucket++)
            next[bucket + 1] += next[bucket];

        // A counting sort, after which each bucket's entry says where its records end.
        Span<int> sorted = Buffers.Reserve(ref order, kept.Length).AsSpan(0, next[^1]);
        for (int i = 0; i < kept.Length; i++)
        {
            long key = keys[rows[i]];
            if (!kept[i] || key == TypedColumn.NoKey)
                continue;
            sorted[next[Buckets.Of(LongIndex.Mix(key))]++] = i;
            if (hasTextIds && !textIds.ContainsKey(key))
                textIds[key] = batch.IdText(rows[i]);
        }

        Span<byte> all = Buffers.Reserve(ref records, (sorted.Length + 1) * recordBytes);
        int offset = 0;
        foreach (string column in columns)
        {
            int width = SpilledBatch.WidthOf(column);
            CopyValues(bytesOf(batch, column), width, sorted, all[offset..], recordBytes, width);
            offset += width;
        }
        for (int bucket = 0, start = 0; bucket < Buckets.Count; start = next[bucket++])
        {
            if (next[bucket] > start)
                Buckets.Add(bucket, all[(start * recordBytes)..(next[bucket] * recordBytes)]);
        }
    }

    public long RowsIn(int bucket) => Buckets.BytesIn(bucket) / recordBytes;

    /// <summary>Copies the wanted columns of a bucket into a batch, from a row on.</summary>
    public void Load(int bucket, SpilledBatch batch, int firstRow, ICollection<string> wanted)
    {
        Span<byte> all = Buckets.Read(bucket, ref batch.Records);
        int count = all.Length / recordBytes;
        ReadOnlySpan<int> rows = Gather.Identity(count).AsSpan(0, count);
        int offset = 0;
        foreach (string column in count == 0 ? [] : columns)
        {
            int width = SpilledBatch.WidthOf(column);
            if (wanted.Contains(column))
                CopyValues(all[offset..], recordBytes, rows, batch.RoomFor(column)[(firstRow * width)..], width, width);
            offset += width;
        }
    }

    /// <summary>Refuses more rows than can be loaded at once.</summary>
    public static int Checked(long rows, Catalog catalog) =>
        rows <= MaxRows
            ? (int)rows
            : throw new UncleValException(
                $"'{catalog.Name}' is too large to group: an object has more than {Limits.CurveLength} measurements, "
                    + "or there are tens of billions in all. Check that the id column holds object ids, or select a "
                    + "region."
            );

    public void Dispose() => Buckets.Dispose();

    /// <summary>Picks values of 4 or 8 bytes that lie a stride apart, to go between a column and records.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyValues(
        ReadOnlySpan<byte> source,
        int sourceStride,
        ReadOnlySpan<int> indices,
        Span<byte> target,
        int targetStride,
        int width
    )
    {
        for (int i = 0; i < indices.Length; i++)
        {
            ReadOnlySpan<byte> from = source[(indices[i] * sourceStride)..];
            Span<byte> to = target[(i * targetStride)..];
            if (width == sizeof(long))
                MemoryMarshal.Write(to, MemoryMarshal.Read<long>(from));
            else
                MemoryMarshal.Write(to, MemoryMarshal.Read<int>(from));
        }
    }
}
