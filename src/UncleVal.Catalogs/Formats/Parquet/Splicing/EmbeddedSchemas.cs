using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// Many writers put a second description of the columns in a Parquet file's metadata, and their readers trust it over
/// the file's own schema. Each is brought up to date, since it holds units, indexes and types, or else dropped.
/// </summary>
internal static partial class EmbeddedSchemas
{
    /// <summary>
    /// The entry's new value, the same string if it does not describe the columns, or null to drop it.
    /// </summary>
    public static string? Update(string key, string value, SplicedSchema schema, ColumnAddition addition) =>
        key switch
        {
            ArrowSchemas.Key => EmbeddedArrowSchema.Update(value, schema, addition),
            "pandas" => Pandas(value, schema, addition),
            "table_meta_yaml" => schema.TopLevelParent is null ? Astropy(value, addition) : value,
            "IVOA.VOTable-Parquet.content" => schema.TopLevelParent is null ? VOTable(value, schema, addition) : value,
            "org.apache.spark.sql.parquet.row.metadata" or "parquet.avro.schema" or "avro.schema" or "iceberg.schema" =>
                null,
            _ => value,
        };

    private static string VOTableType(TableColumn column) =>
        column.Kind switch
        {
            ValueKind.Flag => "boolean",
            ValueKind.Float32 => "float",
            _ => "double",
        };

    private static string NumPyType(TableColumn column) =>
        column.Kind switch
        {
            ValueKind.Flag => "bool",
            ValueKind.Float32 => "float32",
            _ => "float64",
        };

    private static string? Pandas(string json, SplicedSchema schema, ColumnAddition addition)
    {
        try
        {
            if (JsonNode.Parse(json)?["columns"] is not JsonArray columns)
                return null;

            void Describe(string name, string pandasType, string numPyType)
            {
                columns.RemoveAll(column => (string?)column?["field_name"] == name);
                columns.Add(
                    (JsonNode)
                        new JsonObject
                        {
                            ["name"] = name,
                            ["field_name"] = name,
                            ["pandas_type"] = pandasType,
                            ["numpy_type"] = numPyType,
                            ["metadata"] = null,
                        }
                );
            }

            // A nest's type may spell out its fields. As "object" it is taken from the data.
            if (schema.TopLevelParent is { } nest)
                Describe(nest, "object", "object");
            foreach (TableColumn column in schema.TopLevelParent is null ? addition.Added : [])
            {
                string type = NumPyType(column);
                Describe(column.Name, column.IsList ? $"list[{type}]" : type, column.IsList ? "object" : type);
            }
            return columns.Root.ToJsonString();
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// Astropy looks every column up by name in this list, in any order, and fails on one that is absent.
    /// </summary>
    private static string? Astropy(string yaml, ColumnAddition addition)
    {
        static string Quoted(string text) => "'" + text.Replace("'", "''", StringComparison.Ordinal) + "'";

        IEnumerable<string> entries = addition
            .Added.Select(c =>
                $"- {{name: {Quoted(c.Name)}, {(c.Unit is null ? "" : $"unit: {Quoted(c.Unit)}, ")}datatype: "
                + $"{NumPyType(c)}}}\n"
            )
            .Where(entry => !yaml.Contains(entry, StringComparison.Ordinal));
        return AstropyColumnList().Match(yaml) is { Success: true } list
            ? yaml.Insert(list.Index + list.Length, string.Concat(entries))
            : null;
    }

    /// <summary>The header's fields stand for the columns by position.</summary>
    private static string? VOTable(string xml, SplicedSchema schema, ColumnAddition addition)
    {
        try
        {
            using var reader = XmlReader.Create(
                new StringReader(xml),
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore }
            );
            var document = XDocument.Load(reader);
            XElement[] fields = [.. document.Descendants().Where(element => element.Name.LocalName == "FIELD")];
            if (fields.Length != schema.LeafCount)
                return null;

            XElement template = fields[addition.Template];
            template.AddAfterSelf(
                addition.Added.Select(column => new XElement(
                    template.Name,
                    new XAttribute("name", column.Name),
                    new XAttribute("datatype", VOTableType(column)),
                    template.Attribute("arraysize"),
                    column.Unit is null ? null : new XAttribute("unit", column.Unit)
                ))
            );
            addition.Removed.Select(index => fields[index]).Remove();
            return document.ToString();
        }
        catch (XmlException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^datatype:\r?\n(?=- )", RegexOptions.Multiline)]
    private static partial Regex AstropyColumnList();
}
