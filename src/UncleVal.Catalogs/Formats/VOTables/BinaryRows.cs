using System.Buffers.Binary;
using System.Xml;
using UncleVal.Formats.Binary;
using UncleVal.Formats.Rows;

namespace UncleVal.Formats.VOTables;

/// <summary>Reads the rows of a BINARY or BINARY2 element. The document must be positioned on that element.</summary>
internal sealed class BinaryRows
{
    private readonly VOTableDocument document;
    private readonly List<VOTableField> fields;

    /// <summary>In BINARY2 each row begins with one bit for each field, set when it is null. Empty in BINARY.</summary>
    private readonly byte[] nullFlags;
    private byte[] buffer = new byte[1 << 16];
    private int position;
    private int length;
    private bool ended;

    public BinaryRows(VOTableDocument document, List<VOTableField> fields)
    {
        this.document = document;
        this.fields = fields;
        nullFlags = new byte[document.Xml.LocalName == "BINARY2" ? (fields.Count + 7) / 8 : 0];
        if (
            !document.NextTag()
            || !document.IsStart("STREAM")
            || fields.All(field => field is { Elements: 0, IsVariable: false })
        )
        {
            throw new InvalidDataException(
                "its binary data has no STREAM or no width. The file is damaged: get it again."
            );
        }

        if (
            document.Xml.GetAttribute("href") is not null
            || document.Xml.GetAttribute("encoding") is not (null or "base64")
        )
        {
            throw new InvalidDataException(
                "its rows are in another file or not in base64. Save it with the rows inline."
            );
        }

        ended = document.Xml.IsEmptyElement || !document.Xml.Read();
    }

    public bool ReadRow(ColumnBuilder?[] builders)
    {
        if (!Fill(1))
            return false;
        Take(nullFlags.Length).CopyTo(nullFlags);
        for (int i = 0; i < builders.Length; i++)
        {
            VOTableField field = fields[i];
            BinaryField binary = field.Binary;
            long elements = field.Elements;
            if (field.IsVariable)
            {
                elements =
                    BinaryPrimitives.ReadInt32BigEndian(Take(4))
                    * (long)(document.IsFromAstropy ? field.Elements : field.ItemSize);
            }

            bool bytePerBit = document.IsFromAstropy && binary.Type == BinaryType.Bit && field.IsVariable;
            ReadOnlySpan<byte> bytes = Take(bytePerBit ? AstropyBitBytes(field, elements) : binary.ByteCount(elements));
            if (builders[i] is not { } builder)
                continue;
            if (nullFlags.Length > 0 && (nullFlags[i / 8] & (0x80 >> (i % 8))) != 0)
                builder.AddNullCell();
            else if (bytePerBit)
                AddAstropyBits(field, bytes, (int)elements, builder);
            else
                binary.AddCell(bytes, (int)elements, builder);
        }
        return true;
    }

    /// <summary>Astropy begins a new byte at each step of the last dimension.</summary>
    private static int AstropyBitBytes(VOTableField field, long bits) =>
        TableLimits.Check(bits, TableLimits.FieldSize, "the length of an array")
        / Math.Max(1, field.Elements)
        * ((field.Elements + 7) / 8);

    private static void AddAstropyBits(VOTableField field, ReadOnlySpan<byte> bytes, int bits, ColumnBuilder builder)
    {
        for (int i = 0; i < bits; i++)
        {
            (int step, int bit) = Math.DivRem(i, field.Elements);
            builder.AddFlag(
                (bytes[step * ((field.Elements + 7) / 8) + bit / 8] & (field.Elements == 1 ? 0xFF : 0x80 >> (bit % 8)))
                    != 0
            );
        }
        builder.EndCell();
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        if (length - position < count && !Fill(count))
            throw new EndOfStreamException();
        position += count;
        return buffer.AsSpan(position - count, count);
    }

    /// <summary>
    /// Decodes until a number of bytes are at hand. The buffer grows with what arrives, not with what a length claims.
    /// </summary>
    private bool Fill(int count)
    {
        while (length - position < count && !ended)
        {
            buffer.AsSpan(position, length - position).CopyTo(buffer);
            length -= position;
            position = 0;
            if (length == buffer.Length)
                Array.Resize(ref buffer, 2 * length);
            int read =
                document.Xml.NodeType is XmlNodeType.Element
                    ? 0
                    : document.Xml.ReadContentAsBase64(buffer, length, buffer.Length - length);
            length = length + read;
            ended = read == 0;
        }
        return length - position >= count;
    }
}
