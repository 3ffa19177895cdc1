using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.Text;

/// <summary>Where the rows of a delimited text file begin, and how they are split.</summary>
/// <param name="Encoding">The file's encoding.</param>
/// <param name="Delimiter">A space stands for any run of spaces and tabs.</param>
/// <param name="HeaderLines">The number of lines before the first row, titles and comments included.</param>
/// <param name="Names">The header's fields.</param>
internal sealed record CsvLayout(Encoding Encoding, char Delimiter, int HeaderLines, string[] Names)
{
    private const int SampleRows = 200;

    /// <summary>The score of a header and one row that agree.</summary>
    private const int HeaderAndRow = 3;

    /// <summary>
    /// The comma comes late because it may be a decimal mark, and the space last because it may be part of any text.
    /// </summary>
    private const string Delimiters = "\t;|, ";

    /// <summary>The fields of a line of units below the header, or null.</summary>
    public string[]? Units { get; init; }

    /// <summary>Whether a quote inside quotes follows a backslash, as AAVSO writes it.</summary>
    public bool EscapesQuotes { get; init; }

    /// <summary>False when the file has no header, so that the <see cref="Names"/> go by position.</summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>
    /// Chooses the delimiter that splits most of the first lines alike, and takes the first line so split as the
    /// header.
    /// </summary>
    public static CsvLayout Detect(TableSource source, Encoding encoding)
    {
        List<string> lines = ReadSample(source, encoding);
        if (CommasOverBlanks(lines, encoding) is { } mixed)
            return mixed;

        (CsvLayout? Layout, int Score) best = (null, 0);
        foreach (char delimiter in Delimiters)
        {
            if (delimiter == ' ' && best.Score >= HeaderAndRow)
                break;
            (CsvLayout? Layout, int Score) candidate = TryDelimiter(lines, encoding, delimiter);
            if (candidate.Score > best.Score)
                best = candidate;
        }
        if (best.Layout is not null)
            return best.Layout;

        int first = lines.FindIndex(line => !IsComment(line) && !string.IsNullOrWhiteSpace(line));
        if (first < 0)
            return WithoutRows(lines, encoding);
        string[] fields = CsvRows.Split(lines[first], ',');
        return fields.Length == 1 && !HasNumber(CsvRows.Split(lines[first].Replace(';', ' '), ' '))
            ? new CsvLayout(encoding, ',', first + 1, fields)
            : throw new InvalidDataException(
                $"no line of column names stands above {ParseErrors.Quote(lines[first])}. Add a header line. "
                    + "Without one, the first three columns must be time, value and error."
            );
    }

    /// <summary>
    /// The layout of a file without rows. A service that has found nothing may send only a commented header.
    /// </summary>
    private static CsvLayout WithoutRows(List<string> lines, Encoding encoding)
    {
        string header = Uncomment(lines.FindLast(IsComment) ?? "");
        char delimiter = header.Contains(',', StringComparison.Ordinal) ? ',' : ' ';
        string[] names = CsvRows.Split(header, delimiter);
        return names.Length >= PositionalColumns.Count
            ? new CsvLayout(encoding, delimiter, lines.Count, names)
            : throw new InvalidDataException("it has no header and no rows. Check that it is the file you meant.");
    }

    /// <summary>ZTF's forced photometry has commas between the names, and only blanks between the values.</summary>
    private static CsvLayout? CommasOverBlanks(List<string> lines, Encoding encoding)
    {
        int row = lines.FindIndex(line =>
            !IsComment(line) && CsvRows.Split(line, ' ') is [string first, _, ..] && IsNumber(first)
        );
        if (row <= 0)
            return null;
        int width = CsvRows.Split(lines[row], ' ').Length;
        if (CsvRows.Split(lines[row], ',').Length >= width)
            return null;
        for (int line = row - 1; line >= 0; line--)
        {
            string[] names = CsvRows.Split(Uncomment(lines[line]).TrimStart('#').TrimEnd(' ', ','), ',');
            if (
                names.Length == width
                && !HasNumber(names)
                && !names.Any(name => name.Contains(' ', StringComparison.Ordinal))
            )
            {
                return new CsvLayout(encoding, ' ', line + 1, names);
            }
        }
        return null;
    }

    private static List<string> ReadSample(TableSource source, Encoding encoding)
    {
        using StreamReader reader = source.OpenText(encoding);
        var lines = new List<string>();
        long size = 0;
        int rows = 0;
        bool WantsMore() => rows < SampleRows && (rows < 2 || size < TableLimits.HeaderSize / 8);
        while (WantsMore() && reader.ReadBoundedLine(out _) is { } line)
        {
            lines.Add(line);
            size += line.Length + 1;
            if (!IsComment(line) && !string.IsNullOrWhiteSpace(line))
            {
                rows++;
            }
            else if (size > TableLimits.HeaderSize)
            {
                return rows > 0
                    ? lines
                    : throw TableLimits.Exceeded(TableLimits.HeaderSize, "the length of the opening comments");
            }
        }
        return lines;
    }

    /// <summary>The lines that the delimiter splits into several fields, without comments and blank rows.</summary>
    private static List<(int Line, string[] Fields)> SplitRows(List<string> lines, char delimiter)
    {
        List<(int Line, string[] Fields)> rows = [];
        foreach ((int index, string line) in lines.Index())
        {
            if (IsComment(line) || !line.Contains(delimiter))
                continue;
            string[] fields = CsvRows.Split(line, delimiter);
            if (fields.Length > 1 && LengthWithoutPadding(fields) > 0)
                rows.Add((index, fields));
        }
        return rows;
    }

    /// <summary>The layout that one delimiter gives, and a score that grows with the lines that fit it.</summary>
    private static (CsvLayout? Layout, int Score) TryDelimiter(List<string> lines, Encoding encoding, char delimiter)
    {
        List<(int Line, string[] Fields)> rows = SplitRows(lines, delimiter);
        if (rows.Count == 0)
            return (null, 0);
        int width = rows.CountBy(row => row.Fields.Length).MaxBy(group => (group.Value, group.Key)).Key;
        int firstData = rows.FindIndex(row =>
            row.Fields.Length == width && HasNumber(row.Fields) && !IsTitle(row.Fields)
        );

        // One column of names such as "V 12" is not two columns.
        if (
            delimiter == ' '
            && (
                firstData < 0
                || (width == 2 && lines.Take(rows[0].Line).Any(line => line.Length > 0 && !IsComment(line)))
            )
        )
        {
            return (null, 0);
        }

        // The header is the line above the first numbers that has the most names. A title has fewer, since a
        // spreadsheet pads it with empty fields.
        List<(int Line, string[] Fields)> above = rows[..(firstData < 0 ? rows.Count : firstData)];
        int header =
            above.Count == 0
                ? -1
                : above.IndexOf(above.MaxBy(row => Fits(row.Fields) ? row.Fields.Count(field => field.Length > 0) : 0));
        if (header >= 0 && Fits(rows[header].Fields) && !IsTitle(rows[header].Fields))
        {
            var layout = new CsvLayout(encoding, delimiter, rows[header].Line + 1, rows[header].Fields);
            return (SkipUnitsAndRule(layout, above[(header + 1)..]), Score());
        }

        if (firstData < 0)
            return (null, 0);

        List<string> opening = lines[..rows[firstData].Line];
        if (CommentedHeader.Find(opening, delimiter, width) is (int comment, string[] commented, var units))
            return (new CsvLayout(encoding, delimiter, comment + 1, commented) { Units = units }, Score());
        if (opening.All(IsPreamble) && PositionalColumns.Fit([.. rows.Skip(firstData).Select(row => row.Fields)]))
        {
            var positional = new CsvLayout(encoding, delimiter, rows[firstData].Line, PositionalColumns.Names(width));
            return (positional with { HasHeader = false }, Score());
        }

        // What is left is a header with a number among its names, or one that disagrees with the rows, which reading
        // will report.
        (int line, string[] names) =
            rows[Math.Max(0, firstData - 1)] is var previous && !IsTitle(previous.Fields) ? previous : rows[firstData];
        return AreNames(names) && delimiter != ' '
            ? (new CsvLayout(encoding, delimiter, line + 1, names), 1)
            : (null, 0);

        int Score() => 1 + rows.Count(row => row.Fields.Length == width);

        // Either the header or the rows may end with a delimiter.
        bool Fits(string[] fields) =>
            fields.Length == width
            || (firstData >= 0 && LengthWithoutPadding(fields) == width)
            || (firstData >= 0 && fields.Length == width - 1 && rows[firstData].Fields[^1].Length == 0);

        // Between the names and the numbers may stand a line of units and a rule of dashes.
        CsvLayout SkipUnitsAndRule(CsvLayout layout, List<(int Line, string[] Fields)> between)
        {
            foreach ((int index, string[] fields) in firstData < 0 ? [] : between.Take(2))
            {
                if (fields.All(field => !field.AsSpan().ContainsAnyExcept("-=+")))
                {
                    layout = layout with { HeaderLines = index + 1 };
                }
                else if (
                    layout.Units is null
                    && fields.Zip(rows[firstData].Fields).Any(pair => IsNumber(pair.Second) && IsWord(pair.First))
                )
                {
                    layout = layout with { HeaderLines = index + 1, Units = fields };
                }
                else
                {
                    break;
                }
            }
            return layout;
        }
    }

    private static bool IsPreamble(string line) =>
        IsComment(line) || string.IsNullOrWhiteSpace(line) || line.StartsWith("sep=", StringComparison.Ordinal);

    /// <summary>A header may have a number among its names, but not many.</summary>
    public static bool AreNames(string[] fields) => fields.Count(IsNumber) * 4 <= fields.Length;

    public static bool IsComment(string line) => line.AsSpan().TrimStart(' ') is ['#', ..] or ['"', '#', ' ', ..];

    /// <summary>
    /// Removes the comment marker. A single '#' that touches the first name, as in "#MJD", is kept as part of the name.
    /// </summary>
    public static string Uncomment(string line) =>
        line.TrimStart() is ['#', ' ' or '\t' or '#', ..] ? line.TrimStart().TrimStart('#', ' ', '\t') : line;

    private static bool IsTitle(string[] fields) =>
        fields.Length > 2 && LengthWithoutPadding(fields) * 2 <= fields.Length && !IsNumber(fields[0]);

    private static int LengthWithoutPadding(string[] fields) =>
        Array.FindLastIndex(fields, field => field.Length > 0) + 1;

    private static bool HasNumber(string[] fields) => fields.Any(IsNumber);

    private static bool IsNumber(string field) =>
        TextCells.TryReal(field, out double value, decimalComma: true) && double.IsFinite(value);

    private static bool IsWord(string field) => !TextCells.IsMissing(field) && !TextCells.TryReal(field, out _);
}
