using System.Text.Json;
using System.Text.Json.Serialization;
using UncleVal.ModelFiles;

namespace UncleVal.Training;

/// <summary>
/// Stores weights as Base64 of their bytes. Printing a large network's numbers would take longer than the steps between
/// checkpoints.
/// </summary>
internal sealed class Base64Floats : JsonConverter<float[]>
{
    public override float[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        FloatBytes.To(reader.GetBytesFromBase64());

    public override void Write(Utf8JsonWriter writer, float[] value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(FloatBytes.From(value));
}
