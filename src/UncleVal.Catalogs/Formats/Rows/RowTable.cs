using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Rows;

/// <summary>One pass over the rows of a segment.</summary>
internal interface IRowReader : IDisposable
{
    /// <summary>
    /// Adds the next row's cells to the builders, one for each column and null where it is not wanted. False at the
    /// end.
    /// </summary>
    bool ReadRow(ColumnBuilder?[] builders);
}

/// <summary>A table parsed row by row, in batches of bounded size, and its <see cref="HeaderKeywords"/>.</summary>
internal abstract class RowTable : ITable
{
    private const int BatchRows = 1 << 14;
    private const int BatchWeight = 1 << 21;

    private readonly string format;
    private readonly TableColumn[] tableColumns;
    private readonly (TableColumn Column, object Value)[] keywords;

    protected RowTable(
        TableSource source,
        string format,
        IEnumerable<TableColumn> columns,
        Func<string, string?>? keywordValue = null
    )
    {
        Source = source;
        this.format = format;
        TableColumn[] stored = WithDistinctNames([.. columns]);
        bool IsStored(string name) =>
            stored.Any(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        keywords =
        [
            .. HeaderKeywords
                .Of(keywordValue ?? HeaderKeywords.InComments(source))
                .Where(keyword => !IsStored(keyword.Column.Name)),
        ];
        tableColumns = [.. stored, .. keywords.Select(keyword => keyword.Column)];
    }

    public string Name => Source.Name;

    public IReadOnlyList<TableColumn> Columns => tableColumns;

    public virtual int SegmentCount => 1;

    protected TableSource Source { get; }

    public IEnumerable<TableBatch> Read(int segment, IReadOnlyList<int> columns)
    {
        var builders = new ColumnBuilder?[tableColumns.Length];
        foreach (int index in columns)
        {
            builders[index] =
                tableColumns[index].Kind != ValueKind.Unsupported
                    ? new ColumnBuilder(tableColumns[index])
                    : throw new UncleValException(
                        $"Column '{tableColumns[index].Name}' of '{Name}' has a type that cannot be read. "
                            + "Drop or convert it."
                    );
        }
        ColumnBuilder[] wanted = [.. builders.OfType<ColumnBuilder>()];
        ColumnBuilder?[] stored = builders[..^keywords.Length];
        using IRowReader reader = ParseErrors.Guard(Name, format, () => OpenRows(segment));
        bool more = true;
        while (more && ParseErrors.Guard(Name, format, Fill) is > 0 and int rows)
        {
            yield return new TableBatch(rows, [.. columns.Select(index => builders[index]!.Build())]);
            Array.ForEach(wanted, builder => builder.Clear());
        }

        int Fill()
        {
            int count = 0;
            long weight = 0;
            while (count < BatchRows && weight < BatchWeight && (more = reader.ReadRow(stored)))
            {
                for (int i = 0; i < keywords.Length; i++)
                    builders[stored.Length + i]?.Add(keywords[i].Value);
                count++;
                weight = 0;
                foreach (ColumnBuilder builder in wanted)
                    weight += builder.Weight;
            }
            return count;
        }
    }

    protected abstract IRowReader OpenRows(int segment);

    /// <summary>
    /// Types the columns of unsigned 64-bit integers by reading them: integers where every value fits a long, and
    /// otherwise text, which keeps each digit. Call it while opening the table.
    /// </summary>
    protected void SettleUnsigned(Func<int, bool> isUnsigned)
    {
        int[] unsigned = [.. Enumerable.Range(0, tableColumns.Length - keywords.Length).Where(isUnsigned)];
        if (unsigned.Length == 0)
            return;
        foreach (int index in unsigned)
            tableColumns[index] = tableColumns[index] with { Kind = ValueKind.Integer };
        var tooLarge = new HashSet<int>();
        foreach (TableBatch batch in Enumerable.Range(0, SegmentCount).SelectMany(segment => Read(segment, unsigned)))
        {
            tooLarge.UnionWith(
                unsigned.Where(
                    (_, i) => ((ColumnData<long>)batch.Columns[i]).Span.ContainsAnyInRange(long.MinValue, -1)
                )
            );
        }

        foreach (int index in tooLarge)
            tableColumns[index] = tableColumns[index] with { Kind = ValueKind.Text };
    }

    /// <summary>
    /// Names the unnamed columns by position and numbers the repeats, so that every column can be written out again.
    /// </summary>
    private static TableColumn[] WithDistinctNames(TableColumn[] columns)
    {
        TableLimits.Check(columns.Length, TableLimits.Columns, "the number of columns");
        HashSet<(string?, string)> taken = [.. columns.Select(column => (column.Nest, column.Name))];
        HashSet<(string?, string)> seen = [];
        for (int i = 0; i < columns.Length; i++)
        {
            TableColumn column = columns[i];
            if (column.Name.Length > 0 && seen.Add((column.Nest, column.Name)))
                continue;
            string name = FormattableString.Invariant($"{(column.Name.Length > 0 ? column.Name + "_" : "col")}{i + 1}");
            while (!taken.Add((column.Nest, name)))
                name += "_";
            columns[i] = column with { Name = name };
        }
        return columns;
    }
}
