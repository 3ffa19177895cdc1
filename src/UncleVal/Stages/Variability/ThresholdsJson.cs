using System.Text.Json.Serialization;

namespace UncleVal.Stages.Variability;

/// <summary>The classic thresholds as JSON. The members' names are part of the stored format.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(ClassicThresholds))]
internal sealed partial class ThresholdsJson : JsonSerializerContext;
