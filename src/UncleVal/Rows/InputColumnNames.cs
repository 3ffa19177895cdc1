namespace UncleVal;

/// <summary>
/// The names of the columns that a stage reads, for data that does not use those of <see cref="LightCurveColumns"/>.
/// </summary>
public sealed record InputColumnNames
{
    /// <summary>The object's id: a scalar integer or text.</summary>
    public string ObjectId { get; init; } = LightCurveColumns.ObjectId;

    /// <summary>The band: a scalar text or integer.</summary>
    public string Band { get; init; } = LightCurveColumns.Band;

    /// <summary>The flux in nJy.</summary>
    public string Flux { get; init; } = LightCurveColumns.Flux;

    /// <summary>The flux's error in nJy.</summary>
    public string FluxErr { get; init; } = LightCurveColumns.FluxErr;

    /// <summary>
    /// The flux on the direct image in nJy. Data that has this column is taken for difference photometry.
    /// </summary>
    public string ScienceFlux { get; init; } = LightCurveColumns.ScienceFlux;

    /// <summary>The data's name for one of <see cref="LightCurveColumns"/>, or for a feature.</summary>
    internal string this[string standard] =>
        standard switch
        {
            LightCurveColumns.Flux => Flux,
            LightCurveColumns.FluxErr => FluxErr,
            LightCurveColumns.ScienceFlux => ScienceFlux,
            _ => standard,
        };
}
