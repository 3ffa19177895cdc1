using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>A column that stands in each line from one place up to another, and its text for a null.</summary>
internal sealed record FixedWidthColumn(TableColumn Column, int Start, int End, string Null);

/// <summary>The columns of a table, the lines before its rows, and the places that are blank in every row.</summary>
internal sealed record FixedWidthHeader(FixedWidthColumn[] Columns, int Lines, int[] Gaps);

/// <summary>Text whose cells are known by their place in the line. A row may end early if the rest is null.</summary>
internal sealed class FixedWidthTable(TableSource source, string format, Encoding encoding, FixedWidthHeader header)
    : RowTable(source, format, header.Columns.Select(cell => cell.Column))
{
    public static FixedWidthTable Open(
        TableSource source,
        string format,
        Func<IEnumerable<string>, FixedWidthHeader> parse
    )
    {
        // Only comments and names are ever more than ASCII, so a wrong guess of the encoding spoils no number.
        Encoding encoding = Encoding.GetEncoding(TextEncodings.Detect(source.Start).CodePage);
        return ParseErrors.Guard(source.Name, format, () =>
            new FixedWidthTable(source, format, encoding, parse(source.Lines(encoding)))
        );
    }

    protected override IRowReader OpenRows(int segment) => new RowReader(Source.OpenText(encoding), header);

    private sealed class RowReader(StreamReader reader, FixedWidthHeader header) : IRowReader
    {
        private long lines;
        private long row;

        public bool ReadRow(ColumnBuilder?[] builders)
        {
            string? line;
            bool isEnded;
            do
            {
                line = reader.ReadBoundedLine(out isEnded);
            } while (line is not null && (lines++ < header.Lines || !FixedWidthHeaders.IsRow(line)));
            if (line is null)
                return false;

            row++;
            CheckAlignment(line, isEnded);
            foreach ((ColumnBuilder? builder, FixedWidthColumn column) in builders.Zip(header.Columns))
            {
                if (builder is null)
                    continue;
                ReadOnlySpan<char> cell = line.AsSpan(
                        Math.Min(line.Length, column.Start)..Math.Min(line.Length, column.End)
                    )
                    .Trim();
                if (cell.SequenceEqual(column.Null))
                    builder.AddNull();
                else if (builder.Kind == ValueKind.Text)
                    builder.AddTextOrNull(cell);
                else if (!builder.TryAdd(cell))
                    throw builder.Mismatch(cell, row);
            }
            return true;
        }

        public void Dispose() => reader.Dispose();

        /// <summary>A value that is out of place, or cut off with the file, might pass for another number.</summary>
        private void CheckAlignment(string line, bool isEnded)
        {
            bool endsInCell = header.Columns.Any(column => line.Length > column.Start && line.Length < column.End);
            bool isCutShort = !isEnded && endsInCell && line.Length <= header.Columns[^1].Start;
            if (isCutShort || header.Gaps.Any(gap => gap < line.Length && line[gap] != ' ') || line.Contains('\t'))
            {
                throw new InvalidDataException(
                    FormattableString.Invariant($"data row {row}, {ParseErrors.Quote(line)}, ")
                        + "does not lie in the columns of the header. Get the file again, or align the row."
                );
            }
        }
    }
}
