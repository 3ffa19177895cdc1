using Avro.File;
using Avro.Generic;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using UncleVal.Formats.Rows;
using UncleVal.Formats.Text;
using static UncleVal.Storage.ParseErrors;

namespace UncleVal.Formats.Records;

/// <summary>The records of the files in which brokers hand out alerts, one at a time.</summary>
internal static class RecordFiles
{
    /// <summary>What web services call the list that they wrap in an object.</summary>
    private static readonly string[] Wrappers = ["data", "results", "items"];

    /// <summary>An array of records, or one record after another. Python's NaN is read too.</summary>
    public static IEnumerable<JObject> OfJson(TableSource source)
    {
        using var reader = new JsonTextReader(source.OpenText(TextEncodings.Detect(source.Start)))
        {
            SupportMultipleContent = true,
            DateParseHandling = DateParseHandling.None,
            MaxDepth = TableLimits.Nesting,
        };
        bool isInArray = false;
        while (InLibrary(reader.Read))
        {
            if (reader.TokenType is JsonToken.StartArray or JsonToken.EndArray)
            {
                isInArray = reader.TokenType == JsonToken.StartArray;
                continue;
            }
            JObject record = InLibrary(() => JObject.Load(reader));
            JArray? wrapped = Wrappers
                .Select(name => record[name])
                .OfType<JArray>()
                .FirstOrDefault(list => list.First is JObject);
            foreach (JObject row in wrapped?.OfType<JObject>() ?? [record])
                yield return row;
        }
        if (isInArray)
            throw new EndOfStreamException();
    }

    public static IEnumerable<JObject> OfAvro(TableSource source)
    {
        using Stream stream = source.OpenSeekable();
        using IFileReader<object> reader = InLibrary(() => DataFileReader<object>.OpenReader(stream));
        while (InLibrary(reader.HasNext))
            yield return InLibrary(() => (JObject)TokenOf(reader.Next()));
    }

    private static JToken TokenOf(object? value) =>
        value switch
        {
            GenericRecord record => new JObject(
                record.Schema.Fields.Select(field => new JProperty(field.Name, TokenOf(record.GetValue(field.Pos))))
            ),
            byte[] bytes => Convert.ToBase64String(bytes),
            Array items => new JArray(items.Cast<object>().Select(TokenOf)),
            GenericEnum symbol => symbol.Value,
            DateTime time => time.ToString("O"),
            null or string or bool or int or long or float or double => new JValue(value),
            _ => JsonConvert.SerializeObject(value),
        };
}
