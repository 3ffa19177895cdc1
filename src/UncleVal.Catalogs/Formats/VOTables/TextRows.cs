using System.Globalization;
using UncleVal.Formats.Rows;
using UncleVal.Formats.Text;

namespace UncleVal.Formats.VOTables;

/// <summary>Reads the TR elements of a TABLEDATA element. The document must be positioned on that element.</summary>
internal sealed class TextRows(VOTableDocument document, List<VOTableField> fields)
{
    private long row;

    public bool ReadRow(ColumnBuilder?[] builders)
    {
        while (!document.IsStart("TR"))
        {
            if (document.IsEnd("TABLEDATA") || !document.NextTag())
                return false;
        }
        row++;
        int cells = 0;
        for (bool open = !document.Xml.IsEmptyElement; open && document.NextTag() && !document.IsEnd("TR"); )
        {
            if (!document.IsStart("TD"))
                continue;
            bool isEncoded = document.Xml.HasAttributes && document.Xml.GetAttribute("encoding") == "base64";
            ReadOnlySpan<char> text = document.ReadText();
            if (
                cells < builders.Length
                && builders[cells] is { } builder
                && !(isEncoded ? TryAddEncoded(fields[cells], text, builder) : fields[cells].TryAddCell(text, builder))
            )
            {
                throw builder.Mismatch(text, row);
            }
            cells++;
        }
        return cells == fields.Count
            ? true
            : throw new InvalidDataException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"data row {row} has {cells} cells and the table has {fields.Count} fields. "
                        + $"Correct the row, or get the file again."
                )
            );
    }

    private static bool TryAddEncoded(VOTableField field, ReadOnlySpan<char> text, ColumnBuilder builder)
    {
        byte[] bytes = new byte[text.Length];
        if (!Convert.TryFromBase64Chars(text, bytes, out int size))
            return false;
        int elements = field.IsVariable ? size / field.Binary.ByteCount(1) : field.Elements;
        if (field.Binary.ByteCount(elements) != size)
            return false;
        field.Binary.AddCell(bytes.AsSpan(0, size), elements, builder);
        return true;
    }
}
