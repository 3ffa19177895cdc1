using System.Buffers.Binary;
using System.Text;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>
/// Writes a FITS binary table (FITS standard 4.0, section 7.3). Its header must state the number of rows and the width
/// of each text, so the rows wait in a scratch file until the last has come.
/// </summary>
internal static class FitsResults
{
    private const int BlockBytes = 2880;
    private const int CardLetters = 80;

    /// <summary>What is left of a card after the keyword, "= ", two quotes and the mark that it continues.</summary>
    private const int LettersOfText = CardLetters - 13;

    public static void Write(ResultHeader header, IEnumerable<TableBatch> batches, Stream stream)
    {
        ValueKind[] kinds = [.. header.Columns.Select(column => column.Stored.Kind)];
        int[] widths = [.. kinds.Select(kind => FormOf(kind).Bytes)];
        using var waiting = new BinaryWriter(ScratchFile.Create());
        long rows = 0;
        foreach (TableBatch batch in batches)
        {
            for (int row = 0; row < batch.RowCount; row++)
            {
                foreach (ColumnData data in batch.Columns)
                    WriteCell(waiting, data, row);
            }
            Cells.Widen(widths, batch);
            rows += batch.RowCount;
        }

        WriteHeader(stream, [Card("SIMPLE", "T"), Card("BITPIX", "8"), Card("NAXIS", "0"), Card("EXTEND", "T")]);
        WriteHeader(stream, TableCards(header, widths, rows));
        waiting.Seek(0, SeekOrigin.Begin);
        using var reader = new BinaryReader(waiting.BaseStream);
        byte[] cell = new byte[widths.Max()];
        for (long row = 0; row < rows; row++)
        {
            for (int column = 0; column < widths.Length; column++)
            {
                int length = kinds[column] == ValueKind.Text ? reader.Read7BitEncodedInt() : widths[column];
                Array.Clear(cell);
                reader.BaseStream.ReadExactly(cell, 0, length);
                stream.Write(cell, 0, widths[column]);
            }
        }
        FillBlock(stream, 0);
    }

    private static (char Code, int Bytes) FormOf(ValueKind kind) =>
        kind switch
        {
            ValueKind.Flag => ('L', 1),
            ValueKind.Integer => ('K', 8),
            ValueKind.Float32 => ('E', 4),
            ValueKind.Float64 => ('D', 8),
            _ => ('A', 1),
        };

    /// <summary>Numbers are big-endian. A null is NaN, an empty text, or a zero in place of a flag's T or F.</summary>
    private static void WriteCell(BinaryWriter writer, ColumnData data, int row)
    {
        switch (data)
        {
            case ColumnData<bool> flags:
                byte letter = (byte)(flags.Values[row] ? 'T' : 'F');
                writer.Write(data.IsNull(row) ? (byte)0 : letter);
                break;
            case ColumnData<long> integers:
                writer.Write(BinaryPrimitives.ReverseEndianness(integers.Values[row]));
                break;
            case ColumnData<float> singles:
                writer.Write(BinaryPrimitives.ReverseEndianness(BitConverter.SingleToInt32Bits(singles.Values[row])));
                break;
            case ColumnData<double> doubles:
                writer.Write(BinaryPrimitives.ReverseEndianness(BitConverter.DoubleToInt64Bits(doubles.Values[row])));
                break;
            default:
                writer.Write(((TextData)data)[row] ?? "");
                break;
        }
    }

    private static List<string> TableCards(ResultHeader header, int[] widths, long rows)
    {
        List<string> cards =
        [
            TextCards("XTENSION", "BINTABLE"),
            Card("BITPIX", "8"),
            Card("NAXIS", "2"),
            Card("NAXIS1", $"{widths.Sum()}"),
            Card("NAXIS2", $"{rows}"),
            Card("PCOUNT", "0"),
            Card("GCOUNT", "1"),
            Card("TFIELDS", $"{widths.Length}"),
            TextCards("EXTNAME", header.Name),
            TextCards("LONGSTRN", "OGIP 1.0"),
        ];
        foreach ((int index, (TableColumn stored, string ucd, string description)) in header.Columns.Index())
        {
            string repeat = stored.Kind == ValueKind.Text ? $"{widths[index]}" : "";
            cards.Add(TextCards($"TTYPE{index + 1}", stored.Name));
            cards.Add(TextCards($"TFORM{index + 1}", repeat + FormOf(stored.Kind).Code));
            if (stored.Unit is not null)
                cards.Add(TextCards($"TUNIT{index + 1}", stored.Unit));

            // The standard has no keywords for these two. TOPCAT's are the ones in use.
            cards.Add(TextCards($"TUCD{index + 1}", ucd));
            cards.Add(TextCards($"TCOMM{index + 1}", description));
        }
        cards.AddRange(header.Provenance.Select(entry => TextCards(entry.Name.ToUpperInvariant(), entry.Value)));
        return cards;
    }

    private static string Card(string keyword, string value) => $"{keyword, -8}= {value, 20}".PadRight(CardLetters);

    /// <summary>
    /// A long text continues over several cards. A header holds only printable ASCII, so any other letter is spelled as
    /// \uXXXX.
    /// </summary>
    private static string TextCards(string keyword, string text)
    {
        var cards = new StringBuilder();
        string start = $"{keyword, -8}= ";
        string part = "";
        foreach (char letter in text)
        {
            string spelled = letter switch
            {
                '\'' => "''",
                >= ' ' and <= '~' => $"{letter}",
                _ => $"\\u{(int)letter:x4}",
            };

            // astropy 5 takes a quote before a space or a slash for the end of the card, unless the card ends there.
            bool seemsToEnd = part.EndsWith('\'') && letter is (' ' or '/');
            if (seemsToEnd || part.Length + spelled.Length > LettersOfText)
            {
                cards.Append($"{start}'{part}&'".PadRight(CardLetters));
                (start, part) = ("CONTINUE  ", "");
            }
            part += spelled;
        }
        return cards.Append($"{start}'{part}'".PadRight(CardLetters)).ToString();
    }

    private static void WriteHeader(Stream stream, IEnumerable<string> cards)
    {
        stream.Write(Encoding.ASCII.GetBytes(string.Concat(cards) + "END".PadRight(CardLetters)));
        FillBlock(stream, (byte)' ');
    }

    private static void FillBlock(Stream stream, byte filler)
    {
        while (stream.Position % BlockBytes != 0)
            stream.WriteByte(filler);
    }
}
