using ParquetSharp;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>
/// A Parquet file. Column i is the file's leaf i and segment i its row group i. A leaf of a plain struct is named
/// "struct.field". Unsigned 64-bit integers keep their bits, and dates and times read as the integers that are stored.
/// </summary>
internal sealed class ParquetTable : ITable
{
    /// <summary>
    /// A batch aims at this many values in its longest column, so that it stays in the processor's cache.
    /// </summary>
    private const int BatchValues = 1 << 14;

    /// <summary>A footer with more column chunks than this is worth keeping between reads.</summary>
    private const int CostlyFooter = 500;

    private readonly IStorage storage;
    private readonly List<ParquetLeaf> leaves;
    private readonly bool keepsFooter;

    private ParquetTable(IStorage storage, string path)
    {
        this.storage = storage;
        Name = path;
        keepsFooter = storage is not LocalStorage;
        using ParquetSession session = TakeSession();
        FileMetaData footer = session.Reader.FileMetaData;
        leaves = ParquetLeaf.AllOf(footer.Schema, path);
        SegmentCount = footer.NumRowGroups;
        RowCount = footer.NumRows;

        // Some old writers leave the file's own count of rows at zero.
        IsEmpty = footer.NumRows == 0;
        for (int segment = 0; IsEmpty && segment < SegmentCount; segment++)
        {
            using RowGroupReader group = session.Reader.RowGroup(segment);
            IsEmpty = group.MetaData.NumRows == 0;
        }
        keepsFooter |= SegmentCount > 1 && (long)SegmentCount * leaves.Count > CostlyFooter;

        Dictionary<string, string> units = ParquetUnits.From(footer.KeyValueMetadata);
        var columns = new TableColumn[leaves.Count];
        for (int i = 0; i < columns.Length; i++)
        {
            TableColumn column = leaves[i].Column;
            columns[i] =
                units.Count > 0 && units.TryGetValue(column.FullName, out string? unit)
                    ? column with
                    {
                        Unit = unit,
                    }
                    : column;
        }
        Columns = columns;
    }

    public string Name { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>How each of the <see cref="Columns"/> is stored.</summary>
    public IReadOnlyList<ParquetLeaf> Leaves => leaves;

    public int SegmentCount { get; }

    /// <summary>The number of rows that the footer declares.</summary>
    public long RowCount { get; }

    public bool IsEmpty { get; }

    /// <summary>
    /// Reads the footer. A file that is missing, cut short or not Parquet is an <see cref="UncleValException"/>.
    /// </summary>
    public static ParquetTable Open(IStorage storage, string path) => new(storage, path);

    public IEnumerable<TableBatch> Read(int segment, IReadOnlyList<int> columns)
    {
        using ParquetSession session = TakeSession();
        using RowGroupReader group = session.Reader.RowGroup(segment);
        long rows = group.MetaData.NumRows;
        if (rows <= 0)
            yield break;

        var readers = new List<ColumnReader>(columns.Count);
        try
        {
            LeafDecoder[] decoders = OpenDecoders(session, group, columns, readers, out int batchRows);
            var data = new ColumnData[decoders.Length];
            for (; rows > 0; rows -= batchRows)
            {
                int count = (int)Math.Min(rows, batchRows);
                for (int i = 0; i < data.Length; i++)
                {
                    try
                    {
                        data[i] = decoders[i].Next(count);
                    }
                    catch (Exception e) when (e is ParquetException or InvalidDataException)
                    {
                        throw Unreadable(session, columns[i], e);
                    }
                }
                yield return new TableBatch(count, data);
            }
        }
        finally
        {
            readers.ForEach(reader => reader.Dispose());
        }
    }

    /// <summary>The native library's message, without the name of its exception class.</summary>
    private static string Cause(Exception e) =>
        e.Message.Split("(message: '", 2)[^1].TrimEnd('\'', ')', '.', ' ', '\n');

    private LeafDecoder[] OpenDecoders(
        ParquetSession session,
        RowGroupReader group,
        IReadOnlyList<int> columns,
        List<ColumnReader> readers,
        out int batchRows
    )
    {
        long rows = group.MetaData.NumRows;
        double[] valuesPerRow = new double[columns.Count];
        double maxValuesPerRow = 1;
        for (int i = 0; i < columns.Count; i++)
        {
            if (leaves[columns[i]].Obstacle is { } obstacle)
            {
                throw new UncleValException(
                    $"Column '{Columns[columns[i]].FullName}' of '{Name}' cannot be read: {obstacle}. "
                        + "Use another, or convert it."
                );
            }
            try
            {
                readers.Add(group.Column(columns[i]));
                using ColumnChunkMetaData chunk = group.MetaData.GetColumnChunkMetaData(columns[i]);
                valuesPerRow[i] = Math.Max(1, (double)chunk.NumValues / rows);
                maxValuesPerRow = Math.Max(maxValuesPerRow, valuesPerRow[i]);
            }
            catch (ParquetException e)
            {
                throw Unreadable(session, columns[i], e);
            }
        }

        batchRows = (int)Math.Clamp(BatchValues / maxValuesPerRow, 1, rows);
        var decoders = new LeafDecoder[columns.Count];
        for (int i = 0; i < decoders.Length; i++)
        {
            ParquetLeaf leaf = leaves[columns[i]];
            decoders[i] = new LeafDecoder(
                leaf,
                LeafValues.For(leaf, readers[i], (int)Math.Min(BatchValues, valuesPerRow[i] * batchRows))
            );
        }
        return decoders;
    }

    private ParquetSession TakeSession()
    {
        try
        {
            return ParquetSession.Take(this, storage, Name, keepsFooter);
        }
        catch (ParquetException e)
        {
            using Stream file = storage.OpenRead(Name);
            Span<byte> start = new byte[4];
            int length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            throw new UncleValException(
                length == 0 ? $"'{Name}' is empty. Copy or download it again."
                    : start.SequenceEqual("PARE"u8) ? $"'{Name}' is an encrypted Parquet file. Decrypt it first."
                    : !start.SequenceEqual("PAR1"u8)
                        ? $"'{Name}' is not a Parquet file: it does not start with PAR1. Check the path."
                    : $"'{Name}' is truncated or damaged: its Parquet footer cannot be read ({Cause(e)}). "
                        + "Copy or download it again.",
                e
            );
        }
    }

    private UncleValException Unreadable(ParquetSession session, int column, Exception e)
    {
        session.ThrowIfStorageFailed();
        return new UncleValException(
            $"Column '{Columns[column].FullName}' of '{Name}' cannot be read: {Cause(e)}. "
                + "If the file is damaged, copy or download it again.",
            e
        );
    }
}
