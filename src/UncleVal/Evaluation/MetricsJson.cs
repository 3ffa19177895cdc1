using System.Text.Json;
using System.Text.Json.Nodes;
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

    public static string Write(CalibrationMetrics metrics) => ToObject(metrics).ToJsonString(Options);

    /// <summary>
    /// The best model's metrics, so that a reader of one model's can read these too, and the ranking.
    /// </summary>
    public static string Write(ModelRanking ranking)
    {
        JsonObject json = ToObject(ranking.Best.Metrics);
        json["model"] = ranking.Best.Name;
        json["ranking"] = JsonSerializer.SerializeToNode(
            ranking.Models.Select(model => new
            {
                model.Name,
                model.Metrics.Unfiltered.Gain,
                model.Metrics.Unfiltered.GainUncertainty,
                model.BehindBest,
                model.BehindBestUncertainty,
                model.IsTiedWithBest,
                Metrics = ToObject(model.Metrics),
            }),
            Options
        );
        return json.ToJsonString(Options);
    }

    private static JsonObject ToObject(CalibrationMetrics metrics)
    {
        metrics.ComputeNormalityTests();
        var figures = new
        {
            FormatVersion,
            metrics.IsCalibrated,
            metrics.IsWorseThanReported,
            metrics.HasExcessVariables,
            Findings = Findings.Of(metrics),
            metrics.Mismatches,
            Miscalibrated = metrics.Miscalibrated.Select(cell => cell.Name),
            TooLittleData = metrics.TooLittleData.Select(cell => cell.Name),
            metrics.Split,
            metrics.Tolerance,
            metrics.MaxVariableFraction,
            metrics.VariableLightCurves,
            metrics.UncorrectedMeasurements,
            metrics.Unfiltered,
            metrics.UnfilteredByBand,
            metrics.UnfilteredByMagnitude,
            metrics.Overall,
            metrics.ByBand,
            metrics.ByMagnitude,
            metrics.ByBandAndMagnitude,
        };
        return JsonSerializer.SerializeToNode(figures, Options)!.AsObject();
    }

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
