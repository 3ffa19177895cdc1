using UncleVal.LightCurves.Measurements;
using UncleVal.Noise;
using UncleVal.Photometry;

namespace UncleVal.Writing.Columns;

/// <summary>
/// A model for one image, as the scorer needs it. With <see cref="Errors"/> alone it corrects the errors. With
/// <see cref="Curves"/> it detrends, and any <see cref="Errors"/> then correct the detrended errors.
/// </summary>
/// <param name="Catalog">The input, opened for the model's image.</param>
/// <param name="Fingerprint">Gives a text that differs from any other model's, or null when the model has none.</param>
internal sealed record ScoringModel(Catalog Catalog, Func<string?> Fingerprint)
{
    public IErrorModel? Errors { get; init; }

    public ICurveModel? Curves { get; init; }

    /// <summary>
    /// Whether <see cref="Errors"/> needs each batch's ids and times too. It is then given a
    /// <see cref="LightCurves.Measurements.MeasurementBatch"/>.
    /// </summary>
    public bool NeedsLightCurves { get; init; }
}
