namespace UncleVal;

/// <summary>The thresholds of <see cref="VariabilityFilter.Classic"/>. Positive infinity turns a test off.</summary>
public sealed record ClassicThresholds
{
    /// <summary>The range of magnitudes at or above which a curve is variable.</summary>
    public double MagnitudeAmplitude { get; init; } = 1;

    /// <summary>
    /// Only measurements with a magnitude error below this count towards <see cref="MagnitudeAmplitude"/>.
    /// </summary>
    public double MaxMagnitudeError { get; init; } = 0.05;

    /// <summary>
    /// The distance from the median, in reported errors, beyond which one measurement makes a curve variable.
    /// </summary>
    public double FluxOutlier { get; init; } = 100;

    /// <summary>The same distance in units of the curve's own standard deviation.</summary>
    public double DeviationOutlier { get; init; } = 5;

    /// <summary>
    /// The absolute lag-one autocorrelation, times the number of measurements, above which a curve is variable.
    /// </summary>
    public double Autocorrelation { get; init; } = 5;

    internal void Validate()
    {
        if (
            !(
                MagnitudeAmplitude > 0
                && MaxMagnitudeError > 0
                && FluxOutlier > 0
                && DeviationOutlier > 0
                && Autocorrelation > 0
            )
        )
        {
            throw new ArgumentException("The thresholds of the classic variability tests must be positive.");
        }
    }
}
