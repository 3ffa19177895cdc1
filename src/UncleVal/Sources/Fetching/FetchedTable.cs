using UncleVal.Formats.Parquet.Writing;
using UncleVal.Tables;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// A Parquet file that is written from the results of several queries, with Rubin's spelling of names.
/// </summary>
internal sealed class FetchedTable(string path) : IDisposable
{
    private ParquetTableWriter? writer;
    private TableColumn[] columns = [];

    public string Path => path;

    public long Rows { get; private set; }

    public void Append(IEnumerable<TableColumn> resultColumns, IEnumerable<TableBatch> batches)
    {
        TableColumn[] found = [.. resultColumns.Select(c => c with { Name = ConeQueries.Spelling(c.Name) })];
        if (writer is null)
        {
            columns = found;
            writer = new ParquetTableWriter(path, columns);
        }
        else if (!found.SequenceEqual(columns))
        {
            string name = System.IO.Path.GetFileName(path);
            throw new UncleValException(
                $"The service changed the columns for '{name}' between two queries. Try again."
            );
        }

        foreach (TableBatch batch in batches)
        {
            writer.Write(batch);
            Rows += batch.RowCount;
        }
    }

    public void Commit() => writer?.Commit();

    public void Dispose() => writer?.Dispose();
}
