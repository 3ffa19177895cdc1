namespace UncleVal;

/// <summary>
/// What to keep out of training, besides variables. A curve whose value for a cut is NaN fails that cut. Scoring is not
/// affected.
/// </summary>
public sealed record TrainingCuts
{
    /// <summary>The bands to train on, which are then the only ones the model can score. Null for all.</summary>
    public IReadOnlyList<string>? Bands { get; init; }

    /// <summary>Whether to keep only objects with an extendedness below 0.5.</summary>
    public bool PointSourcesOnly { get; init; }

    /// <summary>
    /// Whether to keep only objects that have a magnitude and an extendedness in the band, as far as the data has those
    /// columns.
    /// </summary>
    public bool RequireObjectProperties { get; init; }

    /// <summary>
    /// Keeps objects brighter than this AB magnitude: the catalog's, or without that column the light curve's median.
    /// </summary>
    public double? MaxMagnitude { get; init; }

    /// <summary>Keeps objects whose g − r is at least this.</summary>
    public double? MinColor { get; init; }

    /// <summary>Keeps objects whose g − r is below this.</summary>
    public double? MaxColor { get; init; }

    /// <summary>Visits whose measurements are left out.</summary>
    public IReadOnlyList<long> ExcludedVisits { get; init; } = [];
}
