using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Rows;
using UncleVal.Formats.VOTables;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Sources.Fetching;

/// <summary>A query's result, downloaded to a file that disposal deletes.</summary>
internal sealed class TapResult : IDisposable
{
    private readonly string file;
    private readonly long rowLimit;
    private bool overflowed;

    public TapResult(string file, string name, long rowLimit)
    {
        this.file = file;
        this.rowLimit = rowLimit;
        var source = new TableSource(LocalStorage.Instance, file, name);
        Table = source.Start.AsSpan().StartsWith("PAR1"u8)
            ? ParquetTable.Open(LocalStorage.Instance, file)
            : VOTable.Open(source, () => overflowed = true);
    }

    public ITable Table { get; }

    /// <summary>The number of rows, once they have been read.</summary>
    public long Rows { get; private set; }

    /// <summary>
    /// Whether rows are missing, once those present have been read. Parquet has no mark for it, so a full result counts
    /// too.
    /// </summary>
    public bool IsCutShort => overflowed || Rows >= rowLimit;

    /// <summary>The index of a column, or −1. Services differ in the letter case of names.</summary>
    public int IndexOf(string name) =>
        Table.Columns.ToList().FindIndex(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Streams the given columns, or all.</summary>
    public IEnumerable<TableBatch> Read(int[]? columns, CancellationToken cancellation)
    {
        Rows = 0;
        columns ??= [.. Enumerable.Range(0, Table.Columns.Count)];
        foreach (
            TableBatch batch in Enumerable
                .Range(0, Table.SegmentCount)
                .SelectMany(segment => Table.Read(segment, columns))
        )
        {
            cancellation.ThrowIfCancellationRequested();
            Rows += batch.RowCount;
            yield return batch;
        }
    }

    public void Dispose() => File.Delete(file);
}
