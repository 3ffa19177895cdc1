using ParquetSharp;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// The definition levels of the template column in one row group. A batch tells that a value is null, but not which
/// enclosing group is null, and a new column must agree with its siblings on that. The levels are read only for batches
/// where this is ambiguous, which are rare.
/// </summary>
internal sealed class TemplateLevels(IStorage storage, string path, int rowGroup, int leaf, SplicedSchema schema)
    : IDisposable
{
    private const int Piece = 4096;

    private ParquetSession? session;
    private RowGroupReader? group;
    private ColumnReader? column;
    private Func<short[], int, int, int>? read;
    private short[] levels = [];
    private long unread;

    /// <summary>The number of levels that a batch has: one for each value, and one for each list without any.</summary>
    public static int CountOf(AddedBatch batch)
    {
        int count = batch.Shape.Count;
        for (int row = 0; batch.Shape.Offsets is { } offsets && row < batch.Rows.RowCount; row++)
            count += offsets[row] == offsets[row + 1] ? 1 : 0;
        return count;
    }

    /// <summary>The next batch's levels, or null if they follow from the batch's own nulls.</summary>
    public short[]? Next(ColumnData template, int count)
    {
        bool isOpen =
            (template.NullLists is not null && schema.ElementLevel > 2)
            || (template.Nulls is not null && !schema.HasOwnList && schema.ParentLevel > schema.ElementLevel);
        if (!isOpen)
        {
            unread += count;
            return null;
        }

        read ??= Open();
        Buffers.Reserve(ref levels, Math.Max(count, Piece));
        while (unread > 0)
            unread -= read(levels, 0, (int)Math.Min(unread, Piece));
        for (int filled = 0; filled < count; )
            filled += read(levels, filled, Math.Min(count - filled, Piece));
        return levels;
    }

    public void Dispose()
    {
        column?.Dispose();
        group?.Dispose();
        session?.Dispose();
    }

    private Func<short[], int, int, int> Open()
    {
        session = ParquetSession.Take(schema, storage, path, keep: storage is not LocalStorage);
        group = session.Reader.RowGroup(rowGroup);
        column = group.Column(leaf);
        return column.Apply(new LevelReaderFactory());
    }

    private sealed class LevelReaderFactory : IColumnReaderVisitor<Func<short[], int, int, int>>
    {
        public Func<short[], int, int, int> OnColumnReader<T>(ColumnReader<T> columnReader)
            where T : unmanaged
        {
            short[] repetitions = new short[Piece];
            T[] values = new T[Piece];
            return (definitions, start, count) =>
                columnReader.ReadBatch(count, definitions.AsSpan(start), repetitions, values, out _) is > 0 and var got
                    ? (int)got
                    : throw new InvalidDataException("it changed while it was being read");
        }
    }
}
