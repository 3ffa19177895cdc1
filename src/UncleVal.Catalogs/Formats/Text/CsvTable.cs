using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>
/// The rows of a file that have too few or too many fields. Each is read as nulls, with its text in a last column.
/// </summary>
/// <param name="Count">How many there are.</param>
/// <param name="First">What is wrong with the first.</param>
internal sealed record OddRows(int Count, string First)
{
    public static TableColumn Column { get; } = new("unreadRow", ValueKind.Text);
}

/// <summary>
/// A CSV or TSV file. Opening reads it once from end to end, because its last row may change a column's type.
/// </summary>
internal sealed class CsvTable : RowTable
{
    private const string Format = "CSV";

    private readonly CsvLayout layout;

    private CsvTable(TableSource source, CsvLayout layout, IEnumerable<TableColumn> columns)
        : base(source, Format, columns) => this.layout = layout;

    /// <summary>Whether the file names its columns. If not, the first three are called time, value and error.</summary>
    public bool HasHeader => layout.HasHeader;

    public override int SegmentCount => IsEmpty ? 0 : 1;

    /// <summary>Null if there are none.</summary>
    public OddRows? OddRows { get; private init; }

    private bool IsEmpty { get; init; }

    public static CsvTable Open(TableSource source, bool skipsOddRows) => ParseErrors.Guard(source.Name, Format, () =>
        {
            Encoding encoding = TextEncodings.Detect(source.Start);
            try
            {
                return ScanEitherWay(source, CsvLayout.Detect(source, encoding), skipsOddRows);
            }
            catch (DecoderFallbackException) when (!source.Start.AsSpan().StartsWith(encoding.Preamble))
            {
                return ScanEitherWay(source, CsvLayout.Detect(source, TextEncodings.Windows1252), skipsOddRows);
            }
        });

    protected override IRowReader OpenRows(int segment) =>
        new CsvRows(Source, layout, AddCell) { SkipsOddRows = OddRows is not null };

    /// <summary>A quote inside quotes is doubled, or in a file that cannot be read so, follows a backslash.</summary>
    private static CsvTable ScanEitherWay(TableSource source, CsvLayout layout, bool skipsOddRows)
    {
        try
        {
            return Scan(source, layout, skipsOddRows: false);
        }
        catch (InvalidDataException)
        {
            bool escapes = HasEscapedQuote(source, layout);
            if (!escapes && !skipsOddRows)
                throw;
            return Scan(source, layout with { EscapesQuotes = escapes }, skipsOddRows);
        }
    }

    private static bool HasEscapedQuote(TableSource source, CsvLayout layout)
    {
        using StreamReader reader = source.OpenText(layout.Encoding);
        int next;
        do
        {
            next = reader.Read();
        } while (next >= 0 && (next != '\\' || reader.Peek() != '"'));
        return next >= 0;
    }

    private static CsvTable Scan(TableSource source, CsvLayout layout, bool skipsOddRows)
    {
        var shapes = new CellShape[
            TableLimits.Check(layout.Names.Length, TableLimits.Columns, "the number of columns")
        ];
        using var rows = new CsvRows(source, layout) { SkipsOddRows = skipsOddRows };
        OddRows? odd = null;
        bool endsWithTotals = false;
        while (rows.MoveNext())
        {
            if (rows.Problem is { } problem)
            {
                odd = new OddRows((odd?.Count ?? 0) + 1, odd?.First ?? problem);
                continue;
            }
            endsWithTotals = rows.Row > 1 && !shapes[0].Has(CellShape.Word) && IsTotals(rows[0].Trim());
            for (int i = 0; i < shapes.Length; i++)
            {
                if (!shapes[i].Has(CellShape.Word))
                    shapes[i] |= CellShapes.Of(rows[i].Trim());
            }
        }

        // If most rows are odd, it is the header that is wrong.
        if (odd is { Count: > 1 } && odd.Count * 2 > rows.Row)
            throw new InvalidDataException(odd.First);
        if (endsWithTotals)
            throw new InvalidDataException("its last row holds a spreadsheet's totals, not data. Delete that row.");

        // Lines that end with a delimiter make a last column with no name and no values.
        int count = shapes.Length;
        while (count > 1 && layout.Names[count - 1].Length == 0 && shapes[count - 1] == CellShape.Missing)
            count--;
        IEnumerable<TableColumn> columns = CellShapes
            .Kinds(shapes[..count], layout)
            .Select(
                (kind, i) =>
                    new TableColumn(FormulaEscapes.Remove(layout.Names[i]).ToString(), kind)
                    {
                        Unit = layout.Units?.ElementAtOrDefault(i)?.Trim('[', ']', '(', ')') is [_, ..] unit
                            ? unit
                            : null,
                    }
            );
        return new CsvTable(source, layout, odd is null ? columns : columns.Append(OddRows.Column))
        {
            IsEmpty = rows.Row == 0,
            OddRows = odd,
        };
    }

    private static bool IsTotals(ReadOnlySpan<char> cell) =>
        cell.Contains("total", StringComparison.OrdinalIgnoreCase)
        || cell.Equals("sum", StringComparison.OrdinalIgnoreCase);

    private static bool AddCell(int column, ReadOnlySpan<char> cell, ColumnBuilder builder)
    {
        if (builder.Kind != ValueKind.Text)
            return builder.TryAdd(cell.Trim(), decimalComma: true);
        builder.AddTextOrNull(cell is "--" or "nan" or "NaN" ? [] : FormulaEscapes.Remove(cell));
        return true;
    }
}
