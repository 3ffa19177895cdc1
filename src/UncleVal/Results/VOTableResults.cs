using System.Text;
using System.Xml;
using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>Writes a VOTable, version 1.4, with its rows as text.</summary>
internal static class VOTableResults
{
    /// <summary>Version 1.4 keeps the namespace of 1.3.</summary>
    private const string Namespace = "http://www.ivoa.net/xml/VOTable/v1.3";

    public static void Write(ResultHeader header, IEnumerable<TableBatch> batches, Stream stream)
    {
        var settings = new XmlWriterSettings
        {
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            NewLineHandling = NewLineHandling.Entitize,
        };
        using var xml = XmlWriter.Create(stream, settings);
        Start(xml, "VOTABLE", ("version", "1.4"));
        Start(xml, "RESOURCE", ("type", "results"));
        Start(xml, "TABLE", ("name", header.Name));
        xml.WriteElementString("DESCRIPTION", header.Description);
        foreach ((TableColumn stored, string ucd, string description) in header.Columns)
        {
            Start(xml, "FIELD", [("name", stored.Name), .. TypeOf(stored.Kind), ("unit", stored.Unit), ("ucd", ucd)]);
            xml.WriteElementString("DESCRIPTION", description);
            xml.WriteEndElement();
        }
        foreach ((string name, string value) in header.Provenance)
        {
            Start(xml, "PARAM", [("name", name), .. TypeOf(ValueKind.Text), ("value", Legal(value))]);
            xml.WriteEndElement();
        }

        Start(xml, "DATA");
        Start(xml, "TABLEDATA");
        foreach (TableBatch batch in batches)
        {
            for (int row = 0; row < batch.RowCount; row++)
            {
                Start(xml, "TR");
                foreach (ColumnData data in batch.Columns)
                    xml.WriteElementString("TD", Cell(data, row));
                xml.WriteEndElement();
            }
        }
        xml.WriteEndDocument();
    }

    /// <summary>Opens an element on a new line, with those of its attributes that have a value.</summary>
    private static void Start(XmlWriter xml, string element, params (string Name, string? Value)[] attributes)
    {
        xml.WriteWhitespace("\n");
        xml.WriteStartElement(element, Namespace);
        foreach ((string name, string? value) in attributes.Where(attribute => attribute.Value is not null))
            xml.WriteAttributeString(name, value);
    }

    private static (string, string?)[] TypeOf(ValueKind kind) =>
        kind switch
        {
            ValueKind.Flag => [("datatype", "boolean")],
            ValueKind.Integer => [("datatype", "long")],
            ValueKind.Float32 => [("datatype", "float")],
            ValueKind.Float64 => [("datatype", "double")],
            _ => [("datatype", "unicodeChar"), ("arraysize", "*")],
        };

    private static string Cell(ColumnData data, int row) =>
        Cells.Text(data, row) switch
        {
            null => "",
            var text when data is TextData => Legal(text),
            "Infinity" => "+Inf",
            "-Infinity" => "-Inf",
            var number => number,
        };

    /// <summary>XML cannot hold most control characters, even escaped. They become the replacement character.</summary>
    private static string Legal(string text) =>
        string.Concat(
            text.Select(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter) ? letter : '\uFFFD')
        );
}
