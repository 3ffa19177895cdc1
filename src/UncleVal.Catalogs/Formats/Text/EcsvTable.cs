using System.Globalization;
using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>Astropy's Enhanced CSV: delimited text whose comments declare each column's type and unit.</summary>
internal sealed class EcsvTable : RowTable
{
    private const string Format = "ECSV";

    private readonly CsvLayout layout;
    private readonly bool[] isUnsigned;

    private EcsvTable(TableSource source, CsvLayout layout, EcsvHeader header)
        : base(source, Format, header.Columns.Select(Describe))
    {
        this.layout = layout;
        isUnsigned = [.. header.Columns.Select(column => ElementType(column) == "uint64")];
        SettleUnsigned(i => isUnsigned[i]);
    }

    public static EcsvTable Open(TableSource source) => ParseErrors.Guard(source.Name, Format, () =>
        {
            Encoding encoding = TextEncodings.Detect(source.Start);
            using StreamReader reader = source.OpenText(encoding);
            var yaml = new StringBuilder();
            int lines = 1;
            string? line;
            while ((line = reader.ReadBoundedLine(out _)) is not null && line.AsSpan().TrimStart() is [] or ['#', ..])
            {
                lines++;
                ReadOnlySpan<char> comment = line.AsSpan().TrimStart() is [_, .. var rest] ? rest : [];
                comment = comment is [' ', ..] ? comment[1..] : comment;
                TableLimits.Check(
                    yaml.Append(comment is ['#' or '%', ..] ? [] : comment).Append('\n').Length,
                    TableLimits.HeaderSize,
                    "the header's length"
                );
            }

            EcsvHeader header = EcsvHeader.Parse(yaml.ToString());
            string[] names = CsvRows.Split(line ?? throw new EndOfStreamException(), header.Delimiter);
            string[] declared = [.. header.Columns.Select(column => column.GetValueOrDefault("name", "").Trim())];
            if (names.Length == 0 || !names.SequenceEqual(declared, StringComparer.OrdinalIgnoreCase))
            {
                throw new InvalidDataException(
                    $"its line of names, {ParseErrors.Quote(line)}, does not list the columns that its header "
                        + "declares. Make the two agree."
                );
            }
            return new EcsvTable(source, new CsvLayout(encoding, header.Delimiter, lines, names), header);
        });

    protected override IRowReader OpenRows(int segment) => new CsvRows(Source, layout, AddCell);

    /// <summary>
    /// The datatype, or for an array, whose subtype reads like "float64[3,null]", that of its elements.
    /// </summary>
    private static string ElementType(Dictionary<string, string> column) =>
        column.GetValueOrDefault("subtype", "").Split('[') is [string element, _]
            ? element
            : column.GetValueOrDefault("datatype", "");

    private static TableColumn Describe(Dictionary<string, string> column)
    {
        ValueKind kind = ElementType(column) switch
        {
            "bool" => ValueKind.Flag,
            "int8" or "int16" or "int32" or "int64" or "uint8" or "uint16" or "uint32" or "uint64" => ValueKind.Integer,
            "float16" or "float32" => ValueKind.Float32,
            "float64" or "float128" => ValueKind.Float64,
            _ => ValueKind.Text,
        };
        return new TableColumn(column.GetValueOrDefault("name", ""), kind)
        {
            // Arrays of text stay the JSON that they are written as.
            IsList = kind != ValueKind.Text && column.GetValueOrDefault("subtype", "").Contains('['),
            Unit = column.GetValueOrDefault("unit") is [_, ..] unit ? unit : null,
        };
    }

    private bool AddCell(int column, ReadOnlySpan<char> cell, ColumnBuilder builder)
    {
        if (!builder.Column.IsList)
            return AddValue(column, cell, builder);
        if (cell.IsWhiteSpace())
        {
            builder.AddNullCell();
            return true;
        }
        foreach (Range element in cell.SplitAny("[], "))
        {
            if (!cell[element].IsEmpty && !AddValue(column, cell[element], builder))
                return false;
        }
        builder.EndCell();
        return true;
    }

    private bool AddValue(int column, ReadOnlySpan<char> text, ColumnBuilder builder)
    {
        if (isUnsigned[column] && ulong.TryParse(text, CultureInfo.InvariantCulture, out ulong unsigned))
            builder.AddUnsigned(unsigned);
        else if (builder.Kind == ValueKind.Text)
            builder.AddTextOrNull(isUnsigned[column] && TextCells.IsMissing(text) ? [] : text);
        else
            return builder.TryAdd(text.Trim());
        return true;
    }
}
