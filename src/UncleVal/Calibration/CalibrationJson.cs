using System.Text.Json.Serialization;

namespace UncleVal.Calibration;

/// <summary>A calibration's summary and options as JSON. The members' names are part of the stored format.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(TrainingSummary))]
[JsonSerializable(typeof(UncleCalibrateOptions))]
internal sealed partial class CalibrationJson : JsonSerializerContext;
