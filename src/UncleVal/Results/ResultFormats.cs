using UncleVal.Formats.Parquet.Writing;
using UncleVal.Formats.Text;
using UncleVal.Results;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal;

/// <summary>The formats in which a table of results can be saved. A file's extension picks one.</summary>
public static class ResultFormats
{
    private static readonly OrderedDictionary<string, Writer> Writers = new(StringComparer.OrdinalIgnoreCase)
    {
        [".csv"] = WriteCsv,
        [".parquet"] = WriteParquet,
        [".fits"] = ToStream(FitsResults.Write),
        [".vot"] = ToStream(VOTableResults.Write),
        [".ecsv"] = ToStream(EcsvResults.Write),
    };

    internal delegate void Writer(ResultHeader header, IEnumerable<TableBatch> batches, string path, bool overwrite);

    /// <summary>The extensions, each with its dot: .csv, .parquet, .fits, .vot and .ecsv.</summary>
    public static IReadOnlyList<string> Extensions { get; } = [.. Writers.Keys];

    internal static Writer For(string path) =>
        Writers.GetValueOrDefault(Path.GetExtension(path))
        ?? throw new ArgumentException($"'{path}' must end in one of {string.Join(", ", Extensions)}.");

    private static Writer ToStream(Action<ResultHeader, IEnumerable<TableBatch>, Stream> write) =>
        (header, batches, path, overwrite) =>
            AtomicFile.Write(path, overwrite, stream => write(header, batches, stream));

    /// <summary>CSV gets only the columns' names, since lines of comment would stop most of its readers.</summary>
    private static void WriteCsv(ResultHeader header, IEnumerable<TableBatch> batches, string path, bool overwrite)
    {
        using var writer = new CsvTableWriter(path, [.. header.Columns.Select(column => column.Stored)], overwrite);
        foreach (TableBatch batch in batches)
            writer.Write(batch);
        writer.Commit();
    }

    /// <summary>The metadata are those that astropy writes: ECSV's header, and the width of each text column.</summary>
    private static void WriteParquet(ResultHeader header, IEnumerable<TableBatch> batches, string path, bool overwrite)
    {
        // A reader that turns a null into the word "None" needs room for it.
        int[] widths = [.. header.Columns.Select(_ => "None".Length)];
        TableColumn[] columns = [.. header.Columns.Select(column => column.Stored)];
        var metadata = header.Provenance.ToDictionary(entry => entry.Name, entry => entry.Value);
        metadata["table_meta_yaml"] = string.Join('\n', EcsvResults.Yaml(header));

        using var writer = new ParquetTableWriter(path, columns, overwrite, metadata);
        foreach (TableBatch batch in batches)
        {
            writer.Write(batch);
            Cells.Widen(widths, batch);
        }
        foreach ((TableColumn column, int width) in columns.Zip(widths))
        {
            if (column.Kind == ValueKind.Text)
                metadata[$"table::len::{column.Name}"] = $"{width}";
        }
        metadata[ArrowSchemas.Key] = ArrowSchemas.Encode(columns.Select(ArrowSchemas.FieldOf), metadata);
        writer.Commit();
    }
}
