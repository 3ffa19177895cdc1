using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Results;

/// <summary>A column of a view. <paramref name="Value"/> is a function from a row to the type's raw value.</summary>
internal sealed record ViewColumn(string Name, DataViewType Type, Delegate Value)
{
    /// <summary>The column's getter for a stage, given a function that gives the current row.</summary>
    public Delegate GetterOver<TRow>(Func<TRow> current)
    {
        ValueGetter<T> Of<T>(Func<TRow, T> typed) => (ref T value) => value = typed(current());
        return Value switch
        {
            Func<TRow, double> number => Of(number),
            Func<TRow, float> number => Of(number),
            Func<TRow, int> count => Of(count),
            Func<TRow, bool> flag => Of(flag),
            Func<TRow, VBuffer<float>> numbers => Of(numbers),
            Func<TRow, VBuffer<ReadOnlyMemory<char>>> texts => Of(texts),
            _ => Of((Func<TRow, ReadOnlyMemory<char>>)Value),
        };
    }
}

/// <summary>A table of results as a data view.</summary>
internal sealed class ResultView<TRow> : IDataView
{
    private readonly IEnumerable<TRow> rows;
    private readonly ViewColumn[] columns;

    public ResultView(IEnumerable<TRow> rows, ViewColumn[] columns)
    {
        this.rows = rows;
        this.columns = columns;
        var schema = new DataViewSchema.Builder();
        foreach (ViewColumn column in columns)
            schema.AddColumn(column.Name, column.Type);
        Schema = schema.ToSchema();
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public long? GetRowCount() => rows.TryGetNonEnumeratedCount(out int count) ? count : null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this, rows.GetEnumerator());

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand = null
    ) => [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(ResultView<TRow> view, IEnumerator<TRow> rows) : DataViewRowCursor
    {
        private long position = -1;

        public override long Position => position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            view.columns[column.Index].Value is Func<TRow, TValue> valueOf
                ? (ref TValue value) => value = valueOf(rows.Current)
                : throw new InvalidOperationException($"Column '{column.Name}' holds {column.Type}.");

        public override bool MoveNext()
        {
            bool hasRow = rows.MoveNext();
            position = hasRow ? position + 1 : -1;
            return hasRow;
        }

        protected override void Dispose(bool disposing)
        {
            rows.Dispose();
            base.Dispose(disposing);
        }
    }
}
