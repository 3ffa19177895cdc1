using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Records;

/// <summary>
/// Records as rows, with the columns that Parquet would give them: a record's fields are "record.field", and a list of
/// records is a nest. What lies deeper stays JSON text. Opening reads every record, since any may add a column.
/// </summary>
internal sealed class RecordTable(
    TableSource source,
    string format,
    Func<TableSource, IEnumerable<JObject>> read,
    TableColumn[] columns
) : RowTable(source, format, columns)
{
    public override int SegmentCount => Columns.Count == 0 ? 0 : 1;

    public static RecordTable Open(TableSource source, string format, Func<TableSource, IEnumerable<JObject>> read)
    {
        OrderedDictionary<TableColumn, ValueKind?> kinds = [];
        TableColumn[] Scan()
        {
            foreach ((TableColumn column, JToken?[] values) in read(source).SelectMany(record => Cells(record, "")))
            {
                kinds[column] = values.Select(KindOf).Aggregate(kinds.GetValueOrDefault(column), Widen);
                TableLimits.Check(kinds.Count, TableLimits.Columns, "the number of columns");
            }

            // A list or a record that is null in some rows is not a column of its own.
            bool HasParts(string name) =>
                kinds.Keys.Any(other =>
                    (other.IsList && other.FullName == name)
                    || other.FullName.StartsWith(name + ".", StringComparison.Ordinal)
                );
            return
            [
                .. kinds
                    .Where(pair => pair.Value is not null || pair.Key.IsList || !HasParts(pair.Key.Name))
                    .Select(pair => pair.Key with { Kind = pair.Value ?? ValueKind.Float64 }),
            ];
        }
        return new RecordTable(source, format, read, ParseErrors.Guard(source.Name, format, Scan));
    }

    protected override IRowReader OpenRows(int segment) => new RowReader(read(Source).GetEnumerator());

    /// <summary>A record's values by column, whose kind is left as text.</summary>
    private static IEnumerable<(TableColumn Column, JToken?[] Values)> Cells(JObject record, string prefix) =>
        record.Properties().SelectMany(field => CellsOf(prefix + field.Name, field.Value));

    private static IEnumerable<(TableColumn Column, JToken?[] Values)> CellsOf(string name, JToken value)
    {
        var column = new TableColumn(name, ValueKind.Text);
        if (value is JObject record)
            return Cells(record, name + ".");
        if (value is not JArray list)
            return [(column, [value])];
        if (list.Count > 0 && !list.OfType<JObject>().Any())
            return [(column with { IsList = true }, [.. list])];
        return list.OfType<JObject>()
            .SelectMany(item => item.Properties().Select(field => field.Name))
            .Distinct()
            .Select(field =>
                (
                    column with
                    {
                        Name = field,
                        Nest = name,
                        IsList = true,
                    },
                    list.Select(item => (item as JObject)?[field]).ToArray()
                )
            );
    }

    private static ValueKind? KindOf(JToken? token) =>
        token switch
        {
            null or JValue { Value: null } => null,
            JValue { Value: bool } => ValueKind.Flag,
            JValue { Value: int or long } => ValueKind.Integer,
            JValue { Value: float } => ValueKind.Float32,
            JValue { Value: double } => ValueKind.Float64,
            _ => ValueKind.Text,
        };

    /// <summary>The kind that holds the values of both. They are declared from narrowest to widest.</summary>
    private static ValueKind? Widen(ValueKind? a, ValueKind? b) => a is null || b > a ? b : a;

    private sealed class RowReader(IEnumerator<JObject> records) : IRowReader
    {
        public bool ReadRow(ColumnBuilder?[] builders)
        {
            if (!records.MoveNext())
                return false;
            ILookup<TableColumn, JToken?[]> cells = Cells(records.Current, "")
                .ToLookup(cell => cell.Column, cell => cell.Values);
            foreach (ColumnBuilder builder in builders.OfType<ColumnBuilder>())
            {
                TableColumn column = builder.Column;

                // The lists of a nest are equally long, even where none of its records has this field.
                int length = column.Nest is null
                    ? 0
                    : cells.FirstOrDefault(cell => cell.Key.Nest == column.Nest)?.First().Length ?? 0;
                JToken?[] values = cells[column with { Kind = ValueKind.Text }].FirstOrDefault()
                    ?? new JToken?[column.IsList ? length : 1];
                Array.ForEach(values, token =>
                    builder.Add(token is JValue value ? value.Value : token?.ToString(Formatting.None))
                );
                builder.EndCell();
            }
            return true;
        }

        public void Dispose() => records.Dispose();
    }
}
