using System.Globalization;
using Sylvan.Data.Csv;
using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.Text;

/// <summary>
/// The data rows of a delimited text file. Blank rows, comments and repeats of the header are passed over.
/// </summary>
internal sealed class CsvRows : IRowReader
{
    private const int MinBufferSize = 128;

    private readonly int bufferSize;
    private readonly TextReader text;
    private readonly CsvLayout layout;
    private readonly CellParser? parser;
    private CsvDataReader? reader;

    /// <summary>Adds a cell to its column, or returns false when it is not of the column's type.</summary>
    public delegate bool CellParser(int column, ReadOnlySpan<char> cell, ColumnBuilder builder);

    public CsvRows(TableSource source, CsvLayout layout, CellParser? parser = null)
    {
        this.layout = layout;
        this.parser = parser;

        // A folder may hold a great many files, so the buffer stays off the heap of large objects. It grows for a long
        // row.
        bufferSize = source.IsTiny ? source.Start.Length + MinBufferSize : 1 << 15;
        text = new TidyText(
            source.OpenText(layout.Encoding),
            layout.Delimiter,
            layout.HeaderLines,
            layout.EscapesQuotes
        );
    }

    /// <summary>The number of the current data row, from 1.</summary>
    public long Row { get; private set; }

    /// <summary>Whether <see cref="OddRows"/> are passed on rather than refused.</summary>
    public bool SkipsOddRows { get; init; }

    /// <summary>What is odd about the current row, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>A field of the current row, unquoted but not trimmed.</summary>
    public ReadOnlySpan<char> this[int column] => column < reader!.RowFieldCount ? reader.GetFieldSpan(column) : [];

    /// <summary>The trimmed fields of one line.</summary>
    public static string[] Split(string line, char delimiter)
    {
        string[] split = line.AsSpan().ContainsAny('"', '\u001A')
            ? SplitQuoted(line, delimiter)
            : SplitPlain(line, delimiter);
        TableLimits.Check(split.Length, TableLimits.Columns * 4, "the number of fields in a line");
        return split;
    }

    private static string[] SplitPlain(string line, char delimiter)
    {
        if (delimiter == ' ')
            return line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return line.Length == 0 ? [] : line.Split(delimiter, StringSplitOptions.TrimEntries);
    }

    private static string[] SplitQuoted(string line, char delimiter)
    {
        using CsvDataReader fields = Create(
            new TidyText(new StringReader(line), delimiter, 0),
            delimiter,
            CsvStyle.Lax,
            line.Length + MinBufferSize
        );
        if (!fields.Read())
            return [];
        int count = fields.RowFieldCount;
        return [.. Enumerable.Range(0, count).Select(i => fields.GetFieldSpan(i).Trim().ToString())];
    }

    public bool MoveNext()
    {
        try
        {
            reader ??= Create(text, layout.Delimiter, CsvStyle.Standard, bufferSize);
            while (reader.Read())
            {
                if (!IsBlank(0) && !IsComment() && !IsHeader())
                {
                    Row++;
                    Problem = CheckWidth();
                    return Problem is null || SkipsOddRows ? true : throw new InvalidDataException(Problem);
                }
            }
            return false;
        }
        catch (CsvRecordTooLargeException)
        {
            throw TableLimits.Exceeded(
                TableLimits.FieldSize,
                FormattableString.Invariant($"the length of data row {Row + 1}, where a quote may be unclosed,")
            );
        }
        catch (CsvFormatException e)
        {
            throw new InvalidDataException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"data row {Row + 1} has a quote that is not closed, or text after a closing quote. "
                        + $"Write a quote inside quotes twice."
                ),
                e
            );
        }
    }

    public bool ReadRow(ColumnBuilder?[] builders)
    {
        if (!MoveNext())
            return false;
        for (int i = 0; i < builders.Length; i++)
        {
            if (builders[i] is not { } builder)
                continue;
            if (SkipsOddRows && i == builders.Length - 1)
                builder.AddTextOrNull(Problem is null ? [] : reader!.GetRawRecordSpan().Trim());
            else if (Problem is not null)
                builder.AddNull();
            else if (!parser!(i, Unpadded(this[i]), builder))
                throw builder.Mismatch(this[i], Row);
        }
        return true;
    }

    public void Dispose() => text.Dispose();

    /// <summary>Sylvan's own comments are off, since a row may begin with '#'.</summary>
    private static CsvDataReader Create(TextReader text, char delimiter, CsvStyle style, int bufferSize) =>
        CsvDataReader.Create(
            text,
            new CsvDataReaderOptions
            {
                HasHeaders = false,
                Delimiter = delimiter,
                CsvStyle = style,
                Comment = '\uFFFF',
                BufferSize = bufferSize,
                MaxBufferSize = TableLimits.FieldSize,
            }
        );

    /// <summary>Blanks around a value are padding, unless they stand inside its quotes.</summary>
    private ReadOnlySpan<char> Unpadded(ReadOnlySpan<char> cell) =>
        cell.Trim() is var trimmed
        && trimmed.Length < cell.Length
        && reader!
            .GetRawRecordSpan()
            .Contains(
                $"\"{cell.ToString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
                StringComparison.Ordinal
            )
            ? cell
            : trimmed;

    /// <summary>
    /// Whether the fields from one on are all empty. ECSV writes a row of nulls as quotes, and that is a row.
    /// </summary>
    private bool IsBlank(int from)
    {
        for (int i = from; i < reader!.RowFieldCount; i++)
        {
            if (!this[i].IsWhiteSpace())
                return false;
        }
        return from > 0 || layout.Delimiter != ' ' || !reader.GetRawRecordSpan().Contains('"');
    }

    /// <summary>
    /// A line that begins with '#' is a row after all when it has every field and reads like "#N/A" or "#1 candidate".
    /// </summary>
    private bool IsComment() =>
        reader!.GetRawRecordSpan().TrimStart(' ') is ['#', ..]
        && (
            reader.RowFieldCount != layout.Names.Length
            || this[0].Trim() is "#" or ['#', ' ' or '#', ..]
            || TextCells.TryReal(this[0].Trim()[1..], out _, decimalComma: true)
        );

    /// <summary>
    /// Files that were joined repeat their header, which over blank-separated rows may still have its commas.
    /// </summary>
    private bool IsHeader()
    {
        for (int i = 0; i < layout.Names.Length; i++)
        {
            if (!this[i].TrimStart('\uFEFF').Trim().TrimEnd(',').SequenceEqual(layout.Names[i].AsSpan().TrimEnd(',')))
                return false;
        }
        return true;
    }

    private string? CheckWidth()
    {
        int found = reader!.RowFieldCount;
        int expected = layout.Names.Length;
        if (
            found == expected
            || (found > expected ? IsBlank(expected) : layout.Names.Skip(found).All(name => name.Length == 0))
        )
        {
            return null;
        }

        string remedy =
            found < expected
                ? "Complete or remove the row; the file may be truncated."
                : "Quote the values that hold the delimiter.";
        string row = ParseErrors.Quote(reader.GetRawRecordSpan());
        return $"data row {Row}, {row}, has {found} fields and the header has {expected}. {remedy}";
    }
}
