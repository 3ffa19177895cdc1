using System.Globalization;
using System.Text;
using UncleVal.Formats.Rows;

namespace UncleVal.Formats.Fits;

/// <summary>The keywords of one header-data unit.</summary>
internal sealed class FitsHeader
{
    public const int BlockSize = 2880;
    private const int CardSize = 80;
    private const int MaxAxes = 999;

    private readonly Dictionary<string, string> values = [];

    /// <summary>The bytes that the header takes in the file.</summary>
    public int Size { get; private set; }

    /// <summary>The bytes of data that follow the header, without their padding.</summary>
    public long DataSize
    {
        get
        {
            int axes = TableLimits.Check(Count("NAXIS"), MaxAxes, "NAXIS");
            double elements = axes == 0 ? 0 : 1;
            for (int axis = Text("GROUPS") == "T" ? 2 : 1; axis <= axes; axis++)
                elements *= Count(Key("NAXIS", axis));
            double size = Math.Abs(Real("BITPIX") ?? 8) / 8 * Count("GCOUNT", 1) * (elements + Count("PCOUNT", 0));
            return size < 1L << 53 ? (long)size : throw Damaged("the size of the data");
        }
    }

    /// <summary>The header at the stream's position, or null when no further unit begins there.</summary>
    public static FitsHeader? Read(Stream stream)
    {
        var header = new FitsHeader();
        byte[] block = new byte[BlockSize];
        while (true)
        {
            int count = stream.ReadAtLeast(block, BlockSize, throwOnEndOfStream: false);
            if (
                header.Size == 0
                && !block.AsSpan().StartsWith("SIMPLE  "u8)
                && !block.AsSpan().StartsWith("XTENSION"u8)
            )
            {
                return null;
            }

            if (count < BlockSize)
                throw new EndOfStreamException();
            header.Size = TableLimits.Check(header.Size + BlockSize, TableLimits.HeaderSize, "the size of a header");
            for (int start = 0; start < BlockSize; start += CardSize)
            {
                string card = Encoding.Latin1.GetString(block, start, CardSize);
                string keyword = card[..8].TrimEnd();
                if (keyword == "END")
                    return header;

                // A keyword of more than eight letters follows the word HIERARCH.
                if (keyword == "HIERARCH" && card[8..].Split('=', 2) is [string name, string value])
                    header.values.TryAdd(name.Trim(), ValueOf(value.TrimStart()));
                else if (card[8] == '=')
                    header.values.TryAdd(keyword, ValueOf(card[9..].TrimStart()));
            }
        }
    }

    public static string Key(string stem, int number) => stem + number.ToString(CultureInfo.InvariantCulture);

    public static InvalidDataException Damaged(string what) =>
        new($"{what} is missing or invalid. The file is damaged: get it again.");

    /// <summary>A keyword's value, or null when it is absent or blank.</summary>
    public string? Text(string keyword) => values.GetValueOrDefault(keyword) is [_, ..] value ? value : null;

    public long? Integer(string keyword) =>
        long.TryParse(Text(keyword), CultureInfo.InvariantCulture, out long value) ? value : null;

    /// <summary>A size, which must be there unless it has a default.</summary>
    public long Count(string keyword, long? fallback = null) =>
        (Text(keyword) is null ? fallback : Integer(keyword)) is >= 0 and long count ? count : throw Damaged(keyword);

    public double? Real(string keyword) =>
        Text(keyword) is not { } text ? null
        : double.TryParse(
            text.ToUpperInvariant().Replace('D', 'E'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
        : throw Damaged(keyword);

    /// <summary>A string stands in quotes and doubles those inside it; any other value ends at its comment.</summary>
    private static string ValueOf(string text)
    {
        if (!text.StartsWith('\''))
            return text.Split('/')[0].Trim();
        int end = 1;
        while (end < text.Length && (text[end] != '\'' || text.AsSpan(end).StartsWith("''")))
            end += text[end] == '\'' ? 2 : 1;
        return text[1..end].Replace("''", "'", StringComparison.Ordinal).TrimEnd();
    }
}
