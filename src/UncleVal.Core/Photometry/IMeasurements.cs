namespace UncleVal.Photometry;

/// <summary>
/// A batch of measurements in columns, one value each, with no regard to the light curves they belong to.
/// </summary>
internal interface IMeasurements
{
    int Count { get; }

    /// <summary>The names that <see cref="Bands"/> refers to. Some may not occur in the batch.</summary>
    IReadOnlyList<string> BandNames { get; }

    /// <summary>Each measurement's index into <see cref="BandNames"/>, or −1 when it has no band.</summary>
    ReadOnlySpan<int> Bands { get; }

    /// <summary>
    /// The values of a numeric column of the light-curve view (<see cref="LightCurveColumns"/>, or the catalog's own
    /// name), NaN where missing. An object's or a visit's value is repeated for each of its measurements. The span
    /// stays valid for as long as the batch does.
    /// </summary>
    ReadOnlySpan<float> Values(string column);
}
