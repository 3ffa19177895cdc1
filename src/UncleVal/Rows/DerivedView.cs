using Microsoft.ML;

namespace UncleVal.Rows;

/// <summary>A view whose cursors each wrap one cursor of its source.</summary>
internal abstract class DerivedView(IDataView source) : IDataView
{
    public IDataView Source => source;

    public bool CanShuffle => source.CanShuffle;

    public abstract DataViewSchema Schema { get; }

    public abstract long? GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return Wrap(source.GetRowCursor(SourceColumns(needed), rand), needed);
    }

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column>? columnsNeeded,
        int n,
        Random? rand = null
    )
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return [.. source.GetRowCursorSet(SourceColumns(needed), n, rand).Select(cursor => Wrap(cursor, needed))];
    }

    protected abstract IEnumerable<DataViewSchema.Column> SourceColumns(DataViewSchema.Column[] needed);

    protected abstract DataViewRowCursor Wrap(DataViewRowCursor cursor, DataViewSchema.Column[] needed);
}

/// <summary>The source's rows that pass a test on one column.</summary>
internal sealed class FilteredView(
    IDataView source,
    DataViewSchema.Column tested,
    Func<DataViewRow, Func<bool>> createTest
) : DerivedView(source)
{
    public override DataViewSchema Schema => Source.Schema;

    /// <summary>Whether these rows were set apart from training, so that an evaluation should take them all.</summary>
    public bool IsHeldOut { get; init; }

    public override long? GetRowCount() => null;

    protected override IEnumerable<DataViewSchema.Column> SourceColumns(DataViewSchema.Column[] needed) =>
        [.. needed.Append(tested).DistinctBy(column => column.Index)];

    protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, DataViewSchema.Column[] needed) =>
        new Cursor(cursor, createTest(cursor));

    private sealed class Cursor(DataViewRowCursor input, Func<bool> passes) : ForwardingCursor(input)
    {
        private long position = -1;

        public override long Position => position;

        public override bool MoveNext()
        {
            while (base.MoveNext())
            {
                if (passes())
                {
                    position++;
                    return true;
                }
            }
            position = -1;
            return false;
        }
    }
}
