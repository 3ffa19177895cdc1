using System.Buffers.Binary;
using System.Text;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Formats.Rows;
using UncleVal.Layouts;
using UncleVal.Tables;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Writing.Hats;

/// <summary>
/// Writes a HATS catalog's table of statistics, which has a row for each row group of the partitions and six columns,
/// named "leaf::statistic", for each of their leaves. It is made from the footers alone.
/// </summary>
internal sealed class PartitionStatistics : IDisposable
{
    public const string FileName = "per_partition_statistics.parquet";

    /// <summary>Rows are held until a batch has about this many values.</summary>
    private const int BatchValues = 2 << 20;

    private const string ListEnding = ".list.element";

    private static readonly string[] PixelColumns = ["Norder", "Npix", "row_group_index"];
    private static readonly string[] Counts = ["null_count", "row_count", "disk_bytes", "memory_bytes"];

    private readonly IReadOnlyList<ParquetLeaf> leaves;
    private readonly List<TableColumn> columns =
    [
        .. PixelColumns.Select(name => new TableColumn(name, ValueKind.Integer)),
    ];
    private readonly ColumnBuilder[] builders;
    private readonly ParquetTableWriter writer;
    private int rows;

    /// <param name="path">The file to write.</param>
    /// <param name="leaves">The partitions' leaves.</param>
    public PartitionStatistics(string path, IReadOnlyList<ParquetLeaf> leaves)
    {
        this.leaves = leaves;
        foreach (ParquetLeaf leaf in leaves)
        {
            string name = leaf.Path.EndsWith(ListEnding, StringComparison.Ordinal)
                ? leaf.Path[..^ListEnding.Length]
                : leaf.Path;
            ValueKind kind = leaf.Column.Kind is ValueKind.Float32 or ValueKind.Unsupported
                ? ValueKind.Float64
                : leaf.Column.Kind;
            columns.Add(new TableColumn(name + "::min_value", kind));
            columns.Add(new TableColumn(name + "::max_value", kind));
            columns.AddRange(Counts.Select(count => new TableColumn($"{name}::{count}", ValueKind.Integer)));
        }
        builders = [.. columns.Select(column => new ColumnBuilder(column))];
        writer = new ParquetTableWriter(path, columns, overwrite: true);
    }

    /// <summary>Adds the row groups of one of a partition's files.</summary>
    public void Add(HatsPixel pixel, string file)
    {
        foreach ((long index, ThriftStruct group) in ParquetFooter.RowGroupsOf(file).Index())
        {
            var row = new List<object?>(columns.Count) { (long)pixel.Order, pixel.Pixel, index };
            foreach ((ParquetLeaf leaf, ReadOnlyMemory<byte> chunk) in leaves.Zip(group.List(RowGroup.Columns)))
                AddChunk(row, leaf, ThriftStruct.Parse(chunk).Struct(ColumnChunk.MetaData) ?? new ThriftStruct());
            foreach ((ColumnBuilder builder, object? value) in builders.Zip(row))
                builder.Add(value);
            if ((long)++rows * columns.Count >= BatchValues)
                WriteRows();
        }
    }

    public void Commit()
    {
        WriteRows();
        writer.Commit();
    }

    public void Dispose() => writer.Dispose();

    private static void AddChunk(List<object?> row, ParquetLeaf leaf, ThriftStruct chunk)
    {
        ThriftStruct statistics = chunk.Struct(ColumnMetaData.Statistics) ?? new ThriftStruct();

        // The older bounds were found by comparing signed numbers, which is wrong for text and for unsigned integers.
        bool trustsLegacy = leaf.Column.Kind != ValueKind.Text && !leaf.IsUnsigned;
        object? Bound(int field, int legacyField) =>
            Decode(leaf, statistics.Bytes(field) ?? (trustsLegacy ? statistics.Bytes(legacyField) : null));

        row.Add(Bound(ColumnStatistics.Min, ColumnStatistics.LegacyMin));
        row.Add(Bound(ColumnStatistics.Max, ColumnStatistics.LegacyMax));
        row.Add(statistics.Integer(ColumnStatistics.NullCount) ?? 0);
        row.Add(chunk.Integer(ColumnMetaData.ValueCount));
        row.Add(chunk.Integer(ColumnMetaData.CompressedSize));
        row.Add(chunk.Integer(ColumnMetaData.UncompressedSize));
    }

    /// <summary>A bound's value, or null where there is none or its type is a rare one, such as a decimal.</summary>
    private static object? Decode(ParquetLeaf leaf, byte[]? bytes)
    {
        if (bytes is null || leaf.DecimalScale is not null)
            return null;
        return (leaf.Column.Kind, bytes.Length) switch
        {
            (ValueKind.Text, _) => Encoding.UTF8.GetString(bytes),
            (ValueKind.Flag, 1) => bytes[0] != 0,
            (ValueKind.Float32, 4) => (double)BinaryPrimitives.ReadSingleLittleEndian(bytes),
            (ValueKind.Float64, 8) => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            (ValueKind.Integer, 4) when leaf.IsUnsigned => (long)BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            (ValueKind.Integer, 4) => (long)BinaryPrimitives.ReadInt32LittleEndian(bytes),
            (ValueKind.Integer, 8) when leaf.IsUnsigned && bytes[^1] > sbyte.MaxValue => null,
            (ValueKind.Integer, 8) => BinaryPrimitives.ReadInt64LittleEndian(bytes),
            _ => null,
        };
    }

    private void WriteRows()
    {
        if (rows > 0)
            writer.WriteRowGroup(new TableBatch(rows, Array.ConvertAll(builders, builder => builder.Build())));
        Array.ForEach(builders, builder => builder.Clear());
        rows = 0;
    }
}
