namespace UncleVal.Tables;

/// <summary>
/// A table in any format, read by column in batches. It is immutable and holds no open file, and any number of
/// threads may read it at once.
/// </summary>
internal interface ITable
{
    /// <summary>What to call the table in a message: its path or address.</summary>
    string Name { get; }

    IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>The number of runs of rows that can be read independently, such as Parquet row groups.</summary>
    int SegmentCount { get; }

    /// <summary>Whether the file's metadata says that it has no rows. Most formats do not say.</summary>
    bool IsEmpty => false;

    /// <summary>
    /// Streams one segment's rows in stored order. <see cref="TableBatch.Columns"/> follows <paramref name="columns"/>,
    /// which are indices into <see cref="Columns"/>. A batch's buffers are reused for the next batch.
    /// </summary>
    IEnumerable<TableBatch> Read(int segment, IReadOnlyList<int> columns);
}

/// <summary>Consecutive rows of a table.</summary>
internal sealed record TableBatch(int RowCount, IReadOnlyList<ColumnData> Columns);
