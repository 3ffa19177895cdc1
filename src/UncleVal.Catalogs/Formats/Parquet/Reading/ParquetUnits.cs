using System.Text.RegularExpressions;
using System.Xml;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>
/// The units that a Parquet file declares, by column name. Parquet has no place for them, so each writer picks its own:
/// the Butler uses Arrow's field metadata, astropy a YAML header, and TAP services a VOTable header.
/// </summary>
internal static partial class ParquetUnits
{
    public static Dictionary<string, string> From(IReadOnlyDictionary<string, string> metadata)
    {
        var units = new Dictionary<string, string>(StringComparer.Ordinal);
        if (metadata.TryGetValue("table_meta_yaml", out string? yaml))
            AddFromAstropy(yaml, units);
        if (metadata.TryGetValue("IVOA.VOTable-Parquet.content", out string? xml))
            AddFromVOTable(xml, units);
        if (metadata.TryGetValue("ARROW:schema", out string? encoded))
        {
            // Most files declare no unit, and this search spares them the loading of Arrow.
            byte[] schema = new byte[encoded.Length];
            if (
                Convert.TryFromBase64String(encoded, schema, out int length)
                && schema.AsSpan().IndexOf("\u0004\0\0\0unit\0"u8) >= 0
            )
            {
                AddFromArrow(schema.AsMemory(0, length), units);
            }
        }
        return units;
    }

    private static void AddFromAstropy(string yaml, Dictionary<string, string> units)
    {
        foreach (Match column in AstropyColumn().Matches(yaml))
            units[column.Groups["name"].Value.Trim('\'', '"')] = column.Groups["unit"].Value.Trim('\'', '"');
    }

    private static void AddFromVOTable(string xml, Dictionary<string, string> units)
    {
        using var reader = XmlReader.Create(
            new StringReader(xml),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
        );
        try
        {
            while (reader.Read())
            {
                if (
                    reader.LocalName == "FIELD"
                    && reader.GetAttribute("name") is { } name
                    && reader.GetAttribute("unit") is { Length: > 0 } unit
                )
                {
                    units[name] = unit;
                }
            }
        }
        catch (XmlException)
        {
            // The convention tells readers to carry on without a header that they cannot parse.
        }
    }

    private static void AddFromArrow(ReadOnlyMemory<byte> schema, Dictionary<string, string> units)
    {
        void Add(Field field, string name)
        {
            if (field.HasMetadata && field.Metadata.TryGetValue("unit", out string? unit) && unit.Length > 0)
                units[name] = unit;
            foreach (Field child in (field.DataType as NestedType)?.Fields ?? [])
                Add(child, field.DataType is StructType ? $"{name}.{child.Name}" : name);
        }

        try
        {
            using var reader = new ArrowStreamReader(schema);
            foreach (Field field in reader.Schema.FieldsList)
                Add(field, field.Name);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // The stored Arrow schema is advisory, and a type in it that Arrow for .NET lacks must not stop the
            // reading.
        }
    }

    /// <summary>
    /// An entry of astropy's list of columns, in flow or block style. The unit always follows the name.
    /// </summary>
    [GeneratedRegex(
        @"^- \{?name: (?<name>[^,\n]+)(,|\n)\s+unit: (?<unit>[^,}\n]+)",
        RegexOptions.Multiline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AstropyColumn();
}
