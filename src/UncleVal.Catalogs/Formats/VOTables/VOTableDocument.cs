using System.Xml;
using UncleVal.Formats.Rows;
using UncleVal.Storage;

namespace UncleVal.Formats.VOTables;

/// <summary>A forward-only walk through a VOTable, which notes what a service says of its reply on the way.</summary>
internal sealed class VOTableDocument(Stream stream) : IDisposable
{
    private const int MessageLength = 2000;

    private readonly Dictionary<string, string?> nullValuesById = [];
    private char[] text = new char[256];

    public XmlReader Xml { get; } = XmlReader.Create(stream, SafeXml.Settings);

    /// <summary>Whether the service has said that it left rows out.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>The text of an error that the service has reported, or null.</summary>
    public string? Error { get; private set; }

    /// <summary>
    /// Astropy writes variable-length arrays of bits, and those of several dimensions, in its own way.
    /// </summary>
    public bool IsFromAstropy { get; private set; }

    /// <summary>
    /// Reads the fields of the first table of results, and stops on the element that holds its rows or on its end.
    /// The list is empty when there is no such table.
    /// </summary>
    public List<VOTableField> ReadFields()
    {
        var fields = new List<VOTableField>();
        if (!NextTag() || Xml.LocalName != "VOTABLE")
        {
            throw new InvalidDataException(
                $"its root element is {ParseErrors.Quote(Xml.LocalName)}, not VOTABLE. Give a table."
            );
        }

        while (NextTag())
        {
            if (IsStart("RESOURCE") && Xml.GetAttribute("type") == "meta")
            {
                SkipElement();
            }
            else if (IsStart("FIELD"))
            {
                fields.Add(ReadField());
            }
            else if (
                fields.Count > 0
                && (IsEnd("TABLE") || Xml.LocalName is "TABLEDATA" or "BINARY" or "BINARY2" or "FITS" or "PARQUET")
            )
            {
                break;
            }

            TableLimits.Check(fields.Count, TableLimits.Columns, "the number of columns");
        }
        return fields;
    }

    /// <summary>Reads what follows the rows, where a service reports an overflow or a late error.</summary>
    public void ReadToEnd()
    {
        while (NextTag()) { }
    }

    /// <summary>Moves to the next start or end tag. INFO elements are taken in and not stopped on.</summary>
    public bool NextTag()
    {
        while (Read())
        {
            if (Xml.NodeType == XmlNodeType.Comment && Xml.Depth == 0)
                IsFromAstropy |= Xml.Value.Contains("astropy.io.votable", StringComparison.Ordinal);
            else if (IsStart("INFO"))
                ReadInfo();
            else if (Xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                return true;
        }
        return false;
    }

    public bool IsStart(string name) => Xml.NodeType == XmlNodeType.Element && Xml.LocalName == name;

    public bool IsEnd(string name) => Xml.NodeType == XmlNodeType.EndElement && Xml.LocalName == name;

    /// <summary>
    /// The text inside the current element, which is valid until the next call. Leaves the reader on its end.
    /// </summary>
    public ReadOnlySpan<char> ReadText()
    {
        int length = 0;
        int depth = Xml.Depth;
        bool hasContent = !Xml.IsEmptyElement;
        while (hasContent && Read() && Xml.Depth > depth)
        {
            while (
                Xml.NodeType
                    is XmlNodeType.Text
                        or XmlNodeType.CDATA
                        or XmlNodeType.Whitespace
                        or XmlNodeType.SignificantWhitespace
                && Xml.ReadValueChunk(text, length, text.Length - length) is > 0 and int count
            )
            {
                length = TableLimits.Check(length + count, TableLimits.FieldSize, "the length of a cell");
                if (text.Length - length < 2)
                    Array.Resize(ref text, 2 * text.Length);
            }
        }
        return text.AsSpan(0, length);
    }

    public void Dispose() => Xml.Dispose();

    private bool Read() =>
        Xml.Read() && TableLimits.Check(Xml.Depth, TableLimits.Nesting, "the nesting of elements") >= 0;

    private void SkipElement()
    {
        int depth = Xml.Depth;
        while (Xml.Depth > depth || (Xml.NodeType == XmlNodeType.Element && !Xml.IsEmptyElement))
        {
            if (!Read())
                return;
        }
    }

    private VOTableField ReadField()
    {
        string name = (Xml.GetAttribute("name") ?? Xml.GetAttribute("ID") ?? "").Trim();
        string? datatype = Xml.GetAttribute("datatype");
        string? arraysize = Xml.GetAttribute("arraysize");
        string? unit = Xml.GetAttribute("unit");
        string? nullValue = null;
        bool hasChildren = !Xml.IsEmptyElement;
        while (hasChildren && NextTag() && !IsEnd("FIELD"))
        {
            if (!IsStart("VALUES"))
                continue;
            nullValue = Xml.GetAttribute("null") ?? nullValuesById.GetValueOrDefault(Xml.GetAttribute("ref") ?? "");
            if (Xml.GetAttribute("ID") is { } id)
                nullValuesById[id] = nullValue;
        }
        return VOTableField.Create(name, datatype, arraysize, unit, nullValue);
    }

    /// <summary>
    /// TAP reports through QUERY_STATUS; older cone searches through an INFO named Error outside any table.
    /// </summary>
    private void ReadInfo()
    {
        string? name = Xml.GetAttribute("name")?.ToUpperInvariant();
        string value = Xml.GetAttribute("value") ?? "";
        string? status = name switch
        {
            "QUERY_STATUS" => value.ToUpperInvariant(),
            "ERROR" when Xml.Depth <= 2 => name,
            _ => null,
        };
        ReadOnlySpan<char> content = ReadText();
        Overflowed |= status == "OVERFLOW";
        if (status == "ERROR")
            Error ??= ParseErrors.Printable(content.IsWhiteSpace() ? value : content, MessageLength);
    }
}
