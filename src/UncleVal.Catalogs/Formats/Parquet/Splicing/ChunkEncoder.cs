using System.Buffers;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using UncleVal.Storage;
using UncleVal.Tables;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// One new column in one row group, as a page for each batch. Values are plain and uncompressed: every reader takes
/// that, it costs one copy, and the noise in a measured float leaves a codec nothing to gain.
/// </summary>
internal sealed class ChunkEncoder(SplicedSchema schema, TableColumn column) : IDisposable
{
    /// <summary>
    /// A chunk must be contiguous and a row group may be any size, so the pages wait for their place.
    /// </summary>
    private readonly SpillStore output = new();
    private readonly LevelRuns definitions = new();
    private readonly LevelRuns repetitions = new();
    private readonly ArrayBufferWriter<byte> levels = new();
    private readonly List<ThriftStruct> pages = [];
    private readonly ChunkStatistics statistics = new(column.Kind);
    private readonly Crc32 checksum = new();
    private bool[] omitted = [];
    private byte[] packed = [];
    private byte[] bits = [];
    private long levelCount;
    private long rowCount;

    public long Length => output.Length;

    /// <summary>Adds a page.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="data">This column's values in them.</param>
    /// <param name="count">The batch's number of levels.</param>
    /// <param name="stored">The template's levels, where <see cref="TemplateLevels"/> had to read them.</param>
    public void Add(AddedBatch batch, ColumnData data, int count, short[]? stored)
    {
        bool[]? nulls = stored is not null && !schema.HasOwnList ? NullsOrOrphans(data) : data.Nulls;
        AddLevels(batch.Rows.RowCount, batch.Shape, nulls, stored);
        levels.ResetWrittenCount();
        if (batch.Shape.Offsets is not null)
            repetitions.MoveTo(levels);
        definitions.MoveTo(levels);

        ReadOnlySpan<byte> values = data switch
        {
            ColumnData<float> singles => Present(MemoryMarshal.AsBytes(singles.Span), sizeof(float), nulls),
            ColumnData<double> doubles => Present(MemoryMarshal.AsBytes(doubles.Span), sizeof(double), nulls),
            _ => Present(MemoryMarshal.AsBytes(((ColumnData<bool>)data).Span), sizeof(bool), nulls),
        };
        statistics.Add(values);
        if (column.Kind == ValueKind.Flag)
            values = PackBits(values);
        checksum.Reset();
        checksum.Append(levels.WrittenSpan);
        checksum.Append(values);

        int size = levels.WrittenCount + values.Length;
        ReadOnlyMemory<byte> header = new ThriftStruct()
            .WithInt32(PageHeader.Type, DataPage)
            .WithInt32(PageHeader.UncompressedSize, size)
            .WithInt32(PageHeader.CompressedSize, size)
            .WithInt32(PageHeader.Checksum, (int)checksum.GetCurrentHashAsUInt32())
            .WithStruct(
                PageHeader.DataPageHeader,
                new ThriftStruct()
                    .WithInt32(DataPageHeader.ValueCount, count)
                    .WithInt32(DataPageHeader.Encoding, PlainEncoding)
                    .WithInt32(DataPageHeader.DefinitionEncoding, RleEncoding)
                    .WithInt32(DataPageHeader.RepetitionEncoding, RleEncoding)
            )
            .Encode();

        pages.Add(
            new ThriftStruct()
                .WithInt32(PageLocation.Size, header.Length + size)
                .WithInt64(PageLocation.FirstRow, rowCount)
        );
        output.Add(header.Span);
        output.Add(levels.WrittenSpan);
        output.Add(values);
        levelCount += count;
        rowCount += batch.Rows.RowCount;
    }

    /// <summary>
    /// Writes the pages at <paramref name="position"/>, which it advances, and describes them for the footer.
    /// </summary>
    /// <param name="file">The file.</param>
    /// <param name="position">Where to write.</param>
    /// <param name="indexed">
    /// Whether to add an offset index, which some readers want of every column if any has one.
    /// </param>
    public ReadOnlyMemory<byte> WriteTo(AtomicFile file, ref long position, bool indexed)
    {
        ThriftStruct chunk = new ThriftStruct()
            .WithInt64(ColumnChunk.FileOffset, 0)
            .WithStruct(
                ColumnChunk.MetaData,
                new ThriftStruct()
                    .WithInt32(ColumnMetaData.Type, PhysicalType(column.Kind))
                    .WithList(
                        ColumnMetaData.Encodings,
                        [ThriftStruct.Encode(PlainEncoding), ThriftStruct.Encode(RleEncoding)],
                        ThriftType.Int32
                    )
                    .WithList(
                        ColumnMetaData.Path,
                        Array.ConvertAll(schema.PathOf(column), ThriftStruct.Encode),
                        ThriftType.Binary
                    )
                    .WithInt32(ColumnMetaData.Codec, Uncompressed)
                    .WithInt64(ColumnMetaData.ValueCount, levelCount)
                    .WithInt64(ColumnMetaData.UncompressedSize, Length)
                    .WithInt64(ColumnMetaData.CompressedSize, Length)
                    .WithInt64(ColumnMetaData.DataPageOffset, position)
                    .WithStruct(ColumnMetaData.Statistics, statistics.Describe(levelCount))
            );

        output.CopyTo(file, position);
        if (!indexed)
        {
            position += Length;
            return chunk.Encode();
        }

        foreach (ThriftStruct page in pages)
        {
            page.WithInt64(PageLocation.Offset, position);
            position += page.Integer(PageLocation.Size)!.Value;
        }
        ReadOnlyMemory<byte> index = new ThriftStruct()
            .WithList(OffsetIndex.PageLocations, pages.ConvertAll(page => page.Encode()))
            .Encode();
        file.WriteAt(position, index.Span);
        chunk.WithInt64(ColumnChunk.OffsetIndexOffset, position).WithInt32(ColumnChunk.OffsetIndexLength, index.Length);
        position += index.Length;
        return chunk.Encode();
    }

    public void Dispose() => output.Dispose();

    /// <summary>
    /// A mask to which <see cref="AddLevels"/> adds the values that have no place, because the struct around them is
    /// null.
    /// </summary>
    private bool[] NullsOrOrphans(ColumnData data)
    {
        Span<bool> mask = Buffers.Reserve(ref omitted, data.Count).AsSpan(0, data.Count);
        mask.Clear();
        data.Nulls?.AsSpan(0, data.Count).CopyTo(mask);
        return omitted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevels(int rows, ColumnData template, bool[]? nulls, short[]? stored)
    {
        if (template.Offsets is not { } offsets)
        {
            AddValueLevels(0, rows, nulls, stored, 0);
            return;
        }
        for (int row = 0, level = 0; row < rows; row++)
        {
            int start = offsets[row];
            int length = offsets[row + 1] - start;
            repetitions.Add(0, 1);
            if (length > 0)
            {
                repetitions.Add(1, length - 1);
                AddValueLevels(start, start + length, nulls, stored, level - start);
            }
            else if (template.NullLists?[row] == true)
            {
                definitions.Add(Math.Min(stored?[level] ?? 0, schema.ParentLevel), 1);
            }
            else
            {
                definitions.Add(schema.HasOwnList ? schema.ParentLevel + 1 : schema.ElementLevel - 1, 1);
            }
            level += Math.Max(length, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddValueLevels(int start, int end, bool[]? nulls, short[]? stored, int toLevel)
    {
        int present = schema.ValueLevel;
        if (nulls is null)
        {
            definitions.Add(present, end - start);
            return;
        }
        for (int i = start; i < end; i++)
        {
            bool isOrphan = stored is not null && stored[i + toLevel] < schema.ParentLevel;
            if (isOrphan)
                nulls[i] = true;
            definitions.Add(
                isOrphan ? stored![i + toLevel]
                    : nulls[i] ? present - 1
                    : present,
                1
            );
        }
    }

    /// <summary>The values without the nulls, which Parquet does not store.</summary>
    private ReadOnlySpan<byte> Present(ReadOnlySpan<byte> values, int width, bool[]? nulls)
    {
        if (nulls is null)
            return values;
        Buffers.Reserve(ref packed, values.Length);
        int count = values.Length / width;
        int length = 0;
        for (int start = 0; start < count; )
        {
            int run = nulls.AsSpan(start, count - start).IndexOf(true) is >= 0 and var next ? next : count - start;
            values.Slice(start * width, run * width).CopyTo(packed.AsSpan(length));
            length += run * width;
            start += run + 1;
        }
        return packed.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<byte> PackBits(ReadOnlySpan<byte> flags)
    {
        int length = (flags.Length + 7) / 8;
        int i = 0;
        Span<byte> target = Buffers.Reserve(ref bits, length).AsSpan(0, length);
        target.Clear();
        for (; i + 16 <= flags.Length; i += 16)
        {
            uint set = ~Vector128
                .Equals(Vector128.Create(flags.Slice(i, 16)), Vector128<byte>.Zero)
                .ExtractMostSignificantBits();
            target[i / 8] = (byte)set;
            target[(i / 8) + 1] = (byte)(set >> 8);
        }
        for (; i < flags.Length; i++)
            target[i / 8] |= (byte)(flags[i] << (i % 8));
        return target;
    }
}
