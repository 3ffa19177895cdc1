using Microsoft.ML;
using UncleVal.Rows;

namespace UncleVal.Stages;

/// <summary>The source's rows with a stage's columns added.</summary>
internal sealed class MappedView(IDataView source, RowMapper mapper) : DerivedView(source)
{
    public override DataViewSchema Schema => mapper.OutputSchema;

    public override long? GetRowCount() => Source.GetRowCount();

    protected override IEnumerable<DataViewSchema.Column> SourceColumns(DataViewSchema.Column[] needed) =>
        mapper.GetDependencies(needed);

    protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, DataViewSchema.Column[] needed) =>
        mapper.Wrap(cursor, needed);
}
