using ParquetSharp;
using ParquetSharp.Schema;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Writing;

/// <summary>
/// Streams batches into a new Parquet file, which appears only on <see cref="Commit"/>. Every column is nullable, and
/// columns that share a <see cref="TableColumn.Nest"/> become one struct of lists, as in Rubin's HATS catalogs.
/// </summary>
internal sealed class ParquetTableWriter : IDisposable
{
    /// <summary>
    /// A row group is held in memory until it ends, so it ends after this many values in all columns together.
    /// </summary>
    private const long ValuesPerRowGroup = 16 << 20;

    private readonly AtomicFile file;
    private readonly ParquetFileWriter writer;
    private readonly LeafWriter leafWriter = new();
    private readonly IReadOnlyList<TableColumn> columns;

    /// <summary>
    /// The index into <see cref="columns"/> of each leaf of the file. A nest gathers its columns in one place.
    /// </summary>
    private readonly int[] leaves;
    private RowGroupWriter? rowGroup;
    private long rowGroupValues;

    /// <summary>Any <paramref name="metadata"/> replace the file's own, and may change until it is committed.</summary>
    public ParquetTableWriter(
        string path,
        IReadOnlyList<TableColumn> columns,
        bool overwrite = false,
        Dictionary<string, string>? metadata = null
    )
    {
        if (columns.FirstOrDefault(column => column.Kind == ValueKind.Unsupported) is { } unsupported)
        {
            throw new UncleValException(
                $"Column '{unsupported.Name}' has a type that cannot be written to '{path}'. Leave it out of the input."
            );
        }

        this.columns = columns;
        int[][] fields =
        [
            .. Enumerable
                .Range(0, columns.Count)
                .GroupBy(i => (object?)columns[i].Nest ?? i)
                .Select(field => field.ToArray()),
        ];
        leaves = [.. fields.SelectMany(field => field)];
        using GroupNode schema = Group(
            "schema",
            Repetition.Required,
            fields.Select(field =>
                columns[field[0]].Nest is { } nest
                    ? Group(nest, Repetition.Optional, field.Select(i => Field(columns[i])))
                    : Field(columns[field[0]])
            )
        );
        using WriterProperties properties = Properties(columns);
        metadata ??= columns.All(column => column.Unit is null)
            ? null
            : new()
            {
                [ArrowSchemas.Key] = ArrowSchemas.Encode(
                    fields.Select(field => Array.ConvertAll(field, i => columns[i]))
                ),
            };

        file = AtomicFile.Create(path, overwrite);
        writer = new ParquetFileWriter(file.Stream, schema, properties, metadata, leaveOpen: true);
    }

    /// <summary>
    /// Appends rows, whose columns follow those given to the constructor. The batch's buffers are free on return.
    /// </summary>
    public void Write(TableBatch batch) =>
        Guard(() =>
        {
            if (batch.RowCount == 0)
                return;
            rowGroup ??= writer.AppendBufferedRowGroup();
            for (int leaf = 0; leaf < leaves.Length; leaf++)
            {
                ColumnData data = batch.Columns[leaves[leaf]];
                using ColumnWriter target = rowGroup.Column(leaf);
                leafWriter.Write(target, columns[leaves[leaf]], data, batch.RowCount);
                rowGroupValues += Math.Max(data.Count, batch.RowCount);
            }
            if (rowGroupValues >= ValuesPerRowGroup)
                EndRowGroup();
        });

    /// <summary>
    /// Appends rows as a row group of their own. It encodes one column at a time, which suits thousands of columns.
    /// </summary>
    public void WriteRowGroup(TableBatch batch) =>
        Guard(() =>
        {
            EndRowGroup();
            rowGroup = writer.AppendRowGroup();
            foreach (int column in leaves)
            {
                using ColumnWriter target = rowGroup.NextColumn();
                leafWriter.Write(target, columns[column], batch.Columns[column], batch.RowCount);
            }
            EndRowGroup();
        });

    /// <summary>Finishes the file and gives it its name.</summary>
    public void Commit()
    {
        Guard(() =>
        {
            EndRowGroup();
            writer.Close();
        });
        file.Commit();
    }

    public void Dispose()
    {
        writer.Dispose();
        file.Dispose();
    }

    private static WriterProperties Properties(IReadOnlyList<TableColumn> columns)
    {
        using var builder = new WriterPropertiesBuilder();
        builder.Compression(Compression.Snappy).SetSizeStatisticsLevel(SizeStatisticsLevel.None).EnablePageChecksum();

        // Single-precision columns are measurements, which hardly ever repeat.
        foreach (TableColumn column in columns.Where(column => column.Kind == ValueKind.Float32))
        {
            builder.DisableDictionary(
                (column.Nest is null ? "" : column.Nest + ".") + column.Name + (column.IsList ? ".list.element" : "")
            );
        }

        return builder.Build();
    }

    private static Node Field(TableColumn column)
    {
        using LogicalType logical = column.Kind == ValueKind.Text ? LogicalType.String() : LogicalType.None();
        var leaf = new PrimitiveNode(
            column.IsList ? "element" : column.Name,
            Repetition.Optional,
            logical,
            column.Kind switch
            {
                ValueKind.Flag => PhysicalType.Boolean,
                ValueKind.Integer => PhysicalType.Int64,
                ValueKind.Float32 => PhysicalType.Float,
                ValueKind.Float64 => PhysicalType.Double,
                _ => PhysicalType.ByteArray,
            }
        );
        if (!column.IsList)
            return leaf;
        using LogicalType list = LogicalType.List();
        return Group(column.Name, Repetition.Optional, [Group("list", Repetition.Repeated, [leaf])], list);
    }

    private static GroupNode Group(
        string name,
        Repetition repetition,
        IEnumerable<Node> fields,
        LogicalType? logical = null
    )
    {
        Node[] children = [.. fields];
        var group = new GroupNode(name, repetition, children, logical);
        Array.ForEach(children, child => child.Dispose());
        return group;
    }

    private void EndRowGroup()
    {
        rowGroup?.Close();
        rowGroup = null;
        rowGroupValues = 0;
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (ParquetException e)
        {
            // A failure of the stream comes back through native code as text, stack trace and all.
            throw AtomicFile.CannotWrite(file.Path, e.Message.Split('\n')[0].Split("Exception: ")[^1], e);
        }
    }
}
