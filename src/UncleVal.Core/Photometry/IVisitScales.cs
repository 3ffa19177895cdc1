namespace UncleVal.Photometry;

/// <summary>
/// A fitted factor on u for each visit. It is applied after <see cref="IErrorModel.Evaluate"/>, and any number of
/// threads may use it at once.
/// </summary>
internal interface IVisitScales
{
    /// <summary>
    /// The columns of <see cref="ExposureKeys"/> by which it recognises a visit. Data may lack any of them.
    /// </summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Multiplies each u by its visit's scale. A measurement on an unknown visit keeps its u.</summary>
    /// <returns>The number of measurements with a finite u whose visit is unknown.</returns>
    int Apply(IMeasurements measurements, ExposureKeys keys, Span<float> u);
}
