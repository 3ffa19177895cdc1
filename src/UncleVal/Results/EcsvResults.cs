using System.Text.Encodings.Web;
using System.Text.Json;
using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>Writes astropy's Enhanced CSV, version 1.0: a header in YAML, then the rows.</summary>
internal static class EcsvResults
{
    public static void Write(ResultHeader header, IEnumerable<TableBatch> batches, Stream stream)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        foreach (string line in (string[])["%ECSV 1.0", "---", .. Yaml(header)])
            writer.WriteLine("# " + line);
        writer.WriteLine(string.Join(' ', header.Columns.Select(column => column.Stored.Name)));
        foreach (TableBatch batch in batches)
        {
            for (int row = 0; row < batch.RowCount; row++)
                writer.WriteLine(string.Join(' ', batch.Columns.Select(data => Field(data, row))));
        }
    }

    public static IEnumerable<string> Yaml(ResultHeader header)
    {
        yield return "datatype:";
        foreach ((TableColumn stored, string ucd, string description) in header.Columns)
        {
            yield return $"- name: {Scalar(stored.Name)}";
            yield return $"  datatype: {TypeName(stored.Kind)}";
            if (stored.Unit is not null)
                yield return $"  unit: {Scalar(stored.Unit)}";
            yield return $"  description: {Scalar(description)}";
            yield return $"  meta: {{ucd: {Scalar(ucd)}}}";
        }
        yield return "meta:";
        yield return $"  name: {Scalar(header.Name)}";
        yield return $"  description: {Scalar(header.Description)}";
        foreach ((string name, string value) in header.Provenance)
            yield return $"  {name}: {Scalar(value)}";
        yield return "schema: astropy-2.0";
    }

    /// <summary>A null is an empty text. Text is always quoted, so that none can pass for a comment.</summary>
    private static string Field(ColumnData data, int row)
    {
        string? text = Cells.Text(data, row);
        return text is null || data is TextData ? $"\"{text?.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A string of JSON is also one of YAML.</summary>
    private static string Scalar(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string TypeName(ValueKind kind) =>
        kind switch
        {
            ValueKind.Flag => "bool",
            ValueKind.Integer => "int64",
            ValueKind.Float32 => "float32",
            ValueKind.Float64 => "float64",
            _ => "string",
        };
}
