namespace UncleVal.Photometry;

/// <summary>
/// What tells which exposure each measurement of a batch was made on, besides its band. A span holds one value for each
/// measurement, or is empty where the data lacks the column. The position may be given once for all of them.
/// </summary>
internal readonly ref struct ExposureKeys
{
    /// <summary><see cref="LightCurveColumns.Visit"/>, −1 where it is missing.</summary>
    public ReadOnlySpan<long> Visits { get; init; }

    /// <summary><see cref="LightCurveColumns.Mjd"/>.</summary>
    public ReadOnlySpan<double> Mjd { get; init; }

    /// <summary><see cref="LightCurveColumns.Detector"/>, negative or NaN where it is missing.</summary>
    public ReadOnlySpan<float> Detectors { get; init; }

    /// <summary><see cref="LightCurveColumns.Ra"/>.</summary>
    public ReadOnlySpan<float> Ra { get; init; }

    /// <summary><see cref="LightCurveColumns.Dec"/>.</summary>
    public ReadOnlySpan<float> Dec { get; init; }
}
