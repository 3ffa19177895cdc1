using System.Text;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>
/// IPAC's table format, as IRSA serves it. Keywords and comments begin with a backslash. Then come up to four lines of
/// names, types, units and null values between bars, and the rows, whose cells lie between the places of the bars.
/// </summary>
internal sealed class IpacTable : RowTable
{
    private const string Format = "an IPAC table";

    private readonly Encoding encoding;
    private readonly int[] bars;
    private readonly string[] nulls;

    private IpacTable(TableSource source, Encoding encoding, List<string> header)
        : base(source, Format, Describe(header))
    {
        this.encoding = encoding;
        bars = [.. Enumerable.Range(0, header[0].Length).Where(i => header[0][i] == '|')];
        nulls = header.Count > 3 ? Fields(header[3]) : [];
    }

    /// <summary>Whether a text begins like this format. A table whose rows have bars too is delimited text.</summary>
    public static bool Marks(ReadOnlySpan<char> text)
    {
        if (text is ['\\', ..])
            return true;
        if (text is not ['|', ..])
            return false;
        foreach (ReadOnlySpan<char> line in text.EnumerateLines())
        {
            if (line is not ['|', ..] && !line.IsWhiteSpace())
                return !line.Contains('|');
        }
        return false;
    }

    public static IpacTable Open(TableSource source) => ParseErrors.Guard(source.Name, Format, () =>
        {
            // Only comments and names are ever more than ASCII, so a wrong guess of the encoding spoils no number.
            Encoding encoding = Encoding.GetEncoding(TextEncodings.Detect(source.Start).CodePage);
            using StreamReader reader = source.OpenText(encoding);
            List<string> header = [];
            while (reader.ReadBoundedLine() is { } line && !IsRow(line) && header.Count < 4)
            {
                if (line.StartsWith('|'))
                    header.Add(line.TrimEnd());
            }
            return header is [[_, _, ..], ..] && header[0].EndsWith('|')
                ? new IpacTable(source, encoding, header)
                : throw new InvalidDataException("it has no line of column names between bars. Get the file again.");
        });

    protected override IRowReader OpenRows(int segment) => new RowReader(this);

    private static bool IsRow(string line) => line is not ['\\' or '|', ..] && !string.IsNullOrWhiteSpace(line);

    private static string[] Fields(string line) =>
        line.Split('|', StringSplitOptions.TrimEntries) is [_, .. var fields, _] ? fields : [];

    private static IEnumerable<TableColumn> Describe(List<string> header)
    {
        string[] names = Fields(header[0]);
        string[] types = header.Count > 1 ? Fields(header[1]) : [];
        string[] units = header.Count > 2 ? Fields(header[2]) : [];
        for (int i = 0; i < names.Length; i++)
        {
            // A type may be cut short, down to its first letter.
            ValueKind kind = types.ElementAtOrDefault(i)?.Trim('-').ToLowerInvariant() switch
            {
                ['i' or 'l', ..] => ValueKind.Integer,
                ['d', 'a', ..] => ValueKind.Text,
                ['d' or 'f' or 'r', ..] => ValueKind.Float64,
                _ => ValueKind.Text,
            };
            string? unit = units.ElementAtOrDefault(i);
            yield return new TableColumn(names[i].Trim('-'), kind) { Unit = string.IsNullOrEmpty(unit) ? null : unit };
        }
    }

    private sealed class RowReader(IpacTable table) : IRowReader
    {
        private readonly StreamReader reader = table.Source.OpenText(table.encoding);
        private long row;

        public bool ReadRow(ColumnBuilder?[] builders)
        {
            string? line;
            do
            {
                line = reader.ReadBoundedLine();
            } while (line is not null && !IsRow(line));
            if (line is null)
                return false;

            row++;
            CheckAlignment(line);
            for (int i = 0; i < builders.Length; i++)
            {
                if (builders[i] is not { } builder)
                    continue;
                int start = Math.Min(line.Length, table.bars[i]);
                ReadOnlySpan<char> cell = line.AsSpan(start..Math.Min(line.Length, table.bars[i + 1])).Trim();
                if (cell.SequenceEqual(table.nulls.ElementAtOrDefault(i) ?? "null"))
                    builder.AddNull();
                else if (builder.Kind == ValueKind.Text)
                    builder.AddTextOrNull(cell);
                else if (!builder.TryAdd(cell))
                    throw builder.Mismatch(cell, row);
            }
            return true;
        }

        public void Dispose() => reader.Dispose();

        /// <summary>
        /// A value that reaches under a bar would be cut in two, and each half might pass for a number.
        /// </summary>
        private void CheckAlignment(string line)
        {
            bool isCutShort = line.Length <= table.bars[^2] && reader.EndOfStream;
            if (isCutShort || table.bars.Any(bar => bar < line.Length && line[bar] != ' ') || line.Contains('\t'))
            {
                throw new InvalidDataException(
                    FormattableString.Invariant($"data row {row}, {ParseErrors.Quote(line)}, ")
                        + "does not lie between the bars of the header. Get the file again, or align the row."
                );
            }
        }
    }
}
