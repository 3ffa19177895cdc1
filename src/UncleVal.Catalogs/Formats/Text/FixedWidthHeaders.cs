using System.Globalization;
using System.Text.RegularExpressions;
using UncleVal.Formats.Rows;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>The headers of IRSA's IPAC tables, and of the machine-readable tables of journals.</summary>
internal static partial class FixedWidthHeaders
{
    public const string JournalMark = "\nByte-by-byte Description";

    /// <summary>Whether a text begins like an IPAC table. One whose rows have bars too is delimited text.</summary>
    public static bool IsIpac(ReadOnlySpan<char> text)
    {
        if (text is not ['|', ..])
            return text is ['\\', ..];
        foreach (ReadOnlySpan<char> line in text.EnumerateLines())
        {
            if (line is not ['|', ..] && !line.IsWhiteSpace())
                return !line.Contains('|');
        }
        return false;
    }

    public static bool IsRow(string line) => line is not ['\\' or '|', ..] && !string.IsNullOrWhiteSpace(line);

    /// <summary>
    /// Keywords and comments begin with a backslash. Then come up to four lines of names, types, units and null values
    /// between bars, whose places the cells keep.
    /// </summary>
    public static FixedWidthHeader OfIpac(IEnumerable<string> lines)
    {
        string[] header = [.. lines.TakeWhile(line => !IsRow(line)).Where(line => line.StartsWith('|')).Take(4)];
        if (header is not [string names, ..] || names.TrimEnd() is not [_, .., '|'])
            throw new InvalidDataException("it has no line of column names between bars. Get the file again.");
        int[] bars = [.. Enumerable.Range(0, names.Length).Where(i => names[i] == '|')];
        string[][] fields = Array.ConvertAll(header, line => line.Split('|', StringSplitOptions.TrimEntries));

        FixedWidthColumn Describe(int i)
        {
            string? Field(int line) => fields.ElementAtOrDefault(line)?.ElementAtOrDefault(i + 1);

            // A type may be cut short, down to its first letter.
            ValueKind kind = Field(1)?.Trim('-').ToLowerInvariant() switch
            {
                ['i' or 'l', ..] => ValueKind.Integer,
                ['d', 'a', ..] => ValueKind.Text,
                ['d' or 'f' or 'r', ..] => ValueKind.Float64,
                _ => ValueKind.Text,
            };
            var column = new TableColumn(Field(0)!.Trim('-'), kind) { Unit = Field(2) is [_, ..] unit ? unit : null };
            return new FixedWidthColumn(column, bars[i] + 1, bars[i + 1], Field(3) ?? "null");
        }

        return new FixedWidthHeader([.. Enumerable.Range(0, bars.Length - 1).Select(Describe)], 0, bars);
    }

    /// <summary>
    /// A line for each column gives its bytes, format, unit and label, and perhaps a null as in "?=99.9". Notes may
    /// follow between rules of dashes, and the rows come after the last rule.
    /// </summary>
    public static FixedWidthHeader OfJournal(IEnumerable<string> lines)
    {
        List<string> head = [];
        foreach (string line in lines)
        {
            bool followsRule = head is [.., string last] && last.StartsWith("-----", StringComparison.Ordinal);
            if (followsRule && head.Exists(ColumnLine().IsMatch) && !line.StartsWith("Note", StringComparison.Ordinal))
                break;
            head.Add(line);
            TableLimits.Check(head.Count, TableLimits.Columns, "the number of lines in the header");
        }
        FixedWidthColumn[] columns =
        [
            .. head.Select(line => ColumnLine().Match(line)).Where(match => match.Success).Select(Describe),
        ];
        return columns.Length > 0
            ? new FixedWidthHeader(columns, head.Count, [])
            : throw new InvalidDataException("its header describes no column. Get the file again.");
    }

    private static FixedWidthColumn Describe(Match line)
    {
        string Part(string name) => line.Groups[name].Value;
        ValueKind kind = Part("format") switch
        {
            "A" => ValueKind.Text,
            "I" => ValueKind.Integer,
            _ => ValueKind.Float64,
        };
        int last = int.Parse(Part("last"), CultureInfo.InvariantCulture);
        int first = Part("first") is "" ? last : int.Parse(Part("first"), CultureInfo.InvariantCulture);
        var column = new TableColumn(Part("label"), kind) { Unit = Part("unit") is "---" ? null : Part("unit") };
        return first <= last
            ? new FixedWidthColumn(column, first - 1, last, Part("null"))
            : throw new InvalidDataException($"the bytes of column '{column.Name}' run backwards. Get the file again.");
    }

    [GeneratedRegex(
        @"^ *(?:(?<first>[1-9][0-9]{0,4})- *)?(?<last>[1-9][0-9]{0,4}) +"
            + @"(?<format>[AIFE])[0-9.]+ +(?<unit>\S+) +(?<label>\S+)(?:.*?\?=(?<null>\S+))?"
    )]
    private static partial Regex ColumnLine();
}
