using System.Text.Json.Serialization;

namespace UncleVal;

/// <summary>
/// One of the models that the default recipe compared on the validation objects, as scoring computes them.
/// </summary>
public sealed class ModelCandidate
{
    [JsonConstructor]
    internal ModelCandidate() { }

    /// <summary>What it is, in words.</summary>
    [JsonInclude]
    public string Name { get; internal set; } = "";

    /// <summary>
    /// Its gain over the reported errors in nats a measurement, with no variability filter. NaN if no validation curve
    /// has five measurements.
    /// </summary>
    [JsonInclude]
    public double Gain { get; internal set; }

    /// <summary>The standard error of <see cref="Gain"/>.</summary>
    [JsonInclude]
    public double GainUncertainty { get; internal set; }

    /// <summary>Whether this is the model that was kept.</summary>
    [JsonInclude]
    public bool IsKept { get; internal set; }
}

/// <summary>By what factor one band's reported errors are off, for the typical training measurement.</summary>
public sealed class ErrorFactor
{
    [JsonConstructor]
    internal ErrorFactor() { }

    /// <summary>The band.</summary>
    [JsonInclude]
    public string Band { get; internal set; } = "";

    /// <summary>The median u. Above 1, the reported errors are too small.</summary>
    [JsonInclude]
    public double Value { get; internal set; }

    /// <summary>Its standard error, which allows for the differences between stars.</summary>
    [JsonInclude]
    public double Uncertainty { get; internal set; }

    /// <summary>
    /// The median u of the brightest twentieth of the light curves. NaN if their brightness is unknown.
    /// </summary>
    [JsonInclude]
    public double BrightValue { get; internal set; } = double.NaN;

    /// <summary>Their median AB magnitude.</summary>
    [JsonInclude]
    public double BrightMagnitude { get; internal set; } = double.NaN;

    /// <summary>The median u of the faintest quarter of the light curves. NaN if their brightness is unknown.</summary>
    [JsonInclude]
    public double FaintValue { get; internal set; } = double.NaN;

    /// <summary>Their median AB magnitude, or NaN if their median flux is not positive.</summary>
    [JsonInclude]
    public double FaintMagnitude { get; internal set; } = double.NaN;
}

/// <summary>A model's error scales for single visits.</summary>
public sealed class VisitScaleSummary
{
    [JsonConstructor]
    internal VisitScaleSummary() { }

    /// <summary>The number of visits that have a scale.</summary>
    [JsonInclude]
    public int Visits { get; internal set; }

    /// <summary>The standard deviation of the scales' natural logarithms.</summary>
    [JsonInclude]
    public double Spread { get; internal set; }

    /// <summary>The ten visits with the largest scales, the worst first.</summary>
    [JsonInclude]
    public IReadOnlyList<VisitScale> Worst { get; internal set; } = [];
}

/// <summary>How much larger one visit's errors are than the model would otherwise make them.</summary>
public sealed class VisitScale
{
    [JsonConstructor]
    internal VisitScale() { }

    /// <summary>The visit's id, or null where visits were found from their times.</summary>
    [JsonInclude]
    public long? Visit { get; internal set; }

    /// <summary>The band.</summary>
    [JsonInclude]
    public string Band { get; internal set; } = "";

    /// <summary>The time as a Modified Julian Date, or NaN.</summary>
    [JsonInclude]
    public double Mjd { get; internal set; }

    /// <summary>The factor on u, for a star of middling brightness.</summary>
    [JsonInclude]
    public double Scale { get; internal set; }
}
