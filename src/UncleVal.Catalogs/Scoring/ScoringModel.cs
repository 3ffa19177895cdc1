using UncleVal.Photometry;

namespace UncleVal.Scoring;

/// <summary>A model as the scorer needs it.</summary>
/// <param name="Errors">
/// The function. The measurements that it is given are always a <see cref="Measurements.MeasurementBatch"/>.
/// </param>
/// <param name="NeedsLightCurves">Whether it needs each batch's ids and times too.</param>
/// <param name="Fingerprint">Gives a text that differs from any other model's, or null when the model has none.</param>
internal sealed record ScoringModel(IErrorModel Errors, bool NeedsLightCurves, Func<string?> Fingerprint);
