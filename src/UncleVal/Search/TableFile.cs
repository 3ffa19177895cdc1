using Parquet;
using Parquet.Schema;
using UncleVal.Formats.Text;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Search;

/// <summary>
/// Writes the table of variables as CSV, or as Parquet through Parquet.Net. What is not known is null.
/// </summary>
internal static class TableFile
{
    private const int RowsPerGroup = 100_000;

    public static void Write(IReadOnlyList<ObjectVariability> rows, string path, bool overwrite)
    {
        Column[] columns = ColumnsOf(rows);
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".csv":
                WriteCsv(rows, columns, path, overwrite);
                break;
            case ".parquet":
                // Parquet.Net is asynchronous throughout. A thread of the pool has no context for it to wait on.
                AtomicFile.Write(path, overwrite, stream =>
                    Task.Run(() => WriteParquetAsync(rows, columns, stream)).GetAwaiter().GetResult()
                );
                break;
            default:
                throw new ArgumentException($"'{path}' must end in .csv or .parquet.");
        }
    }

    private static Column[] ColumnsOf(IReadOnlyList<ObjectVariability> rows)
    {
        static Column Real(string name, Func<ObjectVariability, double> value) =>
            new Values<double>(name, ValueKind.Float64, row => double.IsNaN(value(row)) ? null : value(row));
        static Column Single(string name, Func<ObjectVariability, float> value) =>
            new Values<float>(name, ValueKind.Float32, row => float.IsNaN(value(row)) ? null : value(row));

        Column id = rows.Any(row => row.Key.Text is not null)
            ? new Texts("objectId", row => row.ObjectId)
            : new Values<long>("objectId", ValueKind.Integer, row => row.Key.Number);
        Column[] position = rows.All(row => double.IsNaN(row.Ra))
            ? []
            : [Real("ra", row => row.Ra), Real("dec", row => row.Dec)];
        return
        [
            id,
            .. position,
            Real("significance", row => row.Significance),
            Real("pValue", row => row.PValue),
            Real("qValue", row => row.QValue),
            new Values<bool>("isVariable", ValueKind.Flag, row => row.IsTested ? row.IsVariable : null),
            new Values<bool>("isTested", ValueKind.Flag, row => row.IsTested),
            new Values<long>("measurements", ValueKind.Integer, row => row.Measurements),
            new Values<long>("bands", ValueKind.Integer, row => row.Bands),
            Single("meanMagnitude", row => row.MeanMagnitude),
            Single("amplitude", row => row.Amplitude),
            Single("amplitudeErr", row => row.AmplitudeErr),
            new Values<bool>("isUpperLimit", ValueKind.Flag, row =>
                float.IsNaN(row.Amplitude) ? null : row.IsUpperLimit
            ),
            new Texts("evidence", row => row.IsVariable ? row.EvidenceText : null),
        ];
    }

    private static void WriteCsv(IReadOnlyList<ObjectVariability> rows, Column[] columns, string path, bool overwrite)
    {
        using var writer = new CsvTableWriter(path, [.. columns.Select(column => column.Description)], overwrite);
        foreach (ObjectVariability[] group in rows.Chunk(RowsPerGroup))
            writer.Write(new TableBatch(group.Length, [.. columns.Select(column => column.DataOf(group))]));
        writer.Commit();
    }

    private static async Task WriteParquetAsync(IReadOnlyList<ObjectVariability> rows, Column[] columns, Stream stream)
    {
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(
            new ParquetSchema(columns.Select(column => column.Field)),
            stream
        );
        foreach (ObjectVariability[] group in rows.Chunk(RowsPerGroup))
        {
            using ParquetRowGroupWriter groupWriter = writer.CreateRowGroup();
            foreach (Column column in columns)
                await column.WriteAsync(groupWriter, group);
        }
    }

    /// <summary>One column, as either writer needs it.</summary>
    private abstract class Column(TableColumn description, DataField parquetField)
    {
        public TableColumn Description => description;

        public DataField Field => parquetField;

        public abstract ColumnData DataOf(ObjectVariability[] rows);

        public abstract Task WriteAsync(ParquetRowGroupWriter writer, ObjectVariability[] rows);
    }

    private sealed class Values<T>(string name, ValueKind kind, Func<ObjectVariability, T?> valueOf)
        : Column(new TableColumn(name, kind), new DataField<T?>(name))
        where T : unmanaged
    {
        public override ColumnData DataOf(ObjectVariability[] rows) =>
            new ColumnData<T>
            {
                Count = rows.Length,
                Values = [.. rows.Select(row => valueOf(row).GetValueOrDefault())],
                Nulls = [.. rows.Select(row => valueOf(row) is null)],
            };

        public override Task WriteAsync(ParquetRowGroupWriter writer, ObjectVariability[] rows) =>
            writer.WriteAsync(Field, new ReadOnlyMemory<T?>([.. rows.Select(valueOf)]));
    }

    private sealed class Texts(string name, Func<ObjectVariability, string?> textOf)
        : Column(new TableColumn(name, ValueKind.Text), new DataField<string>(name, nullable: true))
    {
        public override ColumnData DataOf(ObjectVariability[] rows) =>
            new TextData
            {
                Count = rows.Length,
                Dictionary = [.. rows.Select(row => textOf(row) ?? "")],
                Codes = [.. rows.Select((row, index) => textOf(row) is null ? -1 : index)],
                Nulls = [.. rows.Select(row => textOf(row) is null)],
            };

        public override Task WriteAsync(ParquetRowGroupWriter writer, ObjectVariability[] rows) =>
            writer.WriteAsync(Field, rows.Select(textOf).ToArray());
    }
}
