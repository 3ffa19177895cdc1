using System.Text.Json.Serialization;
using UncleVal.Training;

namespace UncleVal.ModelFiles;

/// <summary>
/// The types that are stored as JSON by their members' names, which are therefore part of the formats.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(ClassicThresholds))]
[JsonSerializable(typeof(TrainingSummary))]
[JsonSerializable(typeof(UncleCalibrateOptions))]
[JsonSerializable(typeof(TrainingState))]
internal sealed partial class StoredJson : JsonSerializerContext;
