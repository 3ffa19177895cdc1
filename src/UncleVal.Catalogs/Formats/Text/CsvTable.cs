using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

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

    private bool IsEmpty { get; init; }

    public static CsvTable Open(TableSource source) => ParseErrors.Guard(source.Name, Format, () =>
        {
            Encoding encoding = TextEncodings.Detect(source.Start);
            try
            {
                return Scan(source, encoding);
            }
            catch (DecoderFallbackException) when (!source.Start.AsSpan().StartsWith(encoding.Preamble))
            {
                return Scan(source, TextEncodings.Windows1252);
            }
        });

    protected override IRowReader OpenRows(int segment) => new CsvRows(Source, layout, AddCell);

    private static CsvTable Scan(TableSource source, Encoding encoding)
    {
        CsvLayout layout = CsvLayout.Detect(source, encoding);
        var shapes = new CellShape[
            TableLimits.Check(layout.Names.Length, TableLimits.Columns, "the number of columns")
        ];
        using var rows = new CsvRows(source, layout);
        bool endsWithTotals = false;
        while (rows.MoveNext())
        {
            endsWithTotals = rows.Row > 1 && !shapes[0].Has(CellShape.Word) && IsTotals(rows[0].Trim());
            for (int i = 0; i < shapes.Length; i++)
            {
                if (!shapes[i].Has(CellShape.Word))
                    shapes[i] |= CellShapes.Of(rows[i].Trim());
            }
        }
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
        return new CsvTable(source, layout, columns) { IsEmpty = rows.Row == 0 };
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
