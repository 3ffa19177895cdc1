using System.Text.Json;
using System.Text.Json.Serialization;

namespace UncleVal.Evaluation;

internal static class MetricsJson
{
    private const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new NullForNaN() },
    };

    public static string Write(CalibrationMetrics metrics) =>
        JsonSerializer.Serialize(
            new
            {
                FormatVersion,
                metrics.IsCalibrated,
                Findings = Findings.Of(metrics),
                Miscalibrated = metrics.Miscalibrated.Select(cell => cell.Name),
                TooLittleData = metrics.TooLittleData.Select(cell => cell.Name),
                metrics.Split,
                metrics.Tolerance,
                metrics.VariableLightCurves,
                metrics.UncorrectedMeasurements,
                metrics.Overall,
                metrics.ByBand,
                metrics.ByMagnitude,
                metrics.ByBandAndMagnitude,
            },
            Options
        );

    private sealed class NullForNaN : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
