using System.Text;
using UncleVal.Formats.Rows;

namespace UncleVal.Formats.Text;

/// <summary>Finds a text file's encoding from its first bytes.</summary>
internal static class TextEncodings
{
    private static readonly Encoding StrictUtf8 = new UTF8Encoding(
        encoderShouldEmitUTF8Identifier: true,
        throwOnInvalidBytes: true
    );

    /// <summary>What spreadsheets in western locales save, and a superset of Latin-1's letters.</summary>
    public static Encoding Windows1252 { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>
    /// Goes by the byte-order mark, or by the zero bytes that ASCII has in UTF-16. UTF-8 throws on invalid bytes.
    /// </summary>
    public static Encoding Detect(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => StrictUtf8,
        };

    /// <summary>The first bytes as text, whatever they hold.</summary>
    public static string Preview(byte[] start) =>
        Encoding.GetEncoding(Detect(start).CodePage).GetString(start).TrimStart('\uFEFF');

    /// <summary>A reader that starts after the byte-order mark.</summary>
    public static StreamReader OpenText(this TableSource source, Encoding encoding) =>
        new(
            source.Open(),
            encoding,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: source.IsTiny ? 1 << 10 : 1 << 14
        );

    public static IEnumerable<string> Lines(this TableSource source, Encoding encoding)
    {
        using StreamReader reader = source.OpenText(encoding);
        while (reader.ReadBoundedLine(out _) is { } line)
            yield return line;
    }

    /// <summary>The next line without its ending, or null at the end. An endless one is refused.</summary>
    public static string? ReadBoundedLine(this StreamReader reader, out bool isEnded)
    {
        var line = new StringBuilder(capacity: 128);
        int next;
        while ((next = reader.Read()) is not (-1 or '\n' or '\r'))
            TableLimits.Check(line.Append((char)next).Length, TableLimits.FieldSize, "the length of a line");
        if (next == '\r' && reader.Peek() == '\n')
            reader.Read();
        isEnded = next != -1;
        return next == -1 && line.Length == 0 ? null : line.ToString().TrimStart('\uFEFF');
    }
}
