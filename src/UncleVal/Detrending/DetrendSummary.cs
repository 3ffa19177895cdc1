using System.Text.Json.Serialization;

namespace UncleVal;

/// <summary>
/// What a detrending found in the data that it was fitted to, and what it gained. It is saved with the model.
/// </summary>
public sealed class DetrendSummary
{
    [JsonConstructor]
    internal DetrendSummary() { }

    /// <summary>The number of visits that were found.</summary>
    [JsonInclude]
    public int Visits { get; internal set; }

    /// <summary>The visit terms that the data called for, such as "zero point".</summary>
    [JsonInclude]
    public IReadOnlyList<string> VisitTerms { get; internal set; } = [];

    /// <summary>The columns and trends to which some stars respond in their own way.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Responses { get; internal set; } = [];

    /// <summary>False if there was nothing to take out, so that only the errors change.</summary>
    [JsonIgnore]
    public bool ChangesFluxes => VisitTerms.Count + Responses.Count > 0;

    /// <summary>
    /// The gain in up to five equal parts of the light curves of five measurements or more, from bright to faint. A
    /// catalog that is too large to hold is judged by a sample that favours the bright stars.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<DetrendGain> ByBrightness { get; internal set; } = [];

    /// <summary>The warnings that the fit logged.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Warnings { get; internal set; } = [];
}

/// <summary>
/// What detrending did for the light curves of one range of brightness. No variability filter is applied.
/// </summary>
public sealed class DetrendGain
{
    [JsonConstructor]
    internal DetrendGain() { }

    /// <summary>The curves' median AB magnitude, or NaN if their median flux is not positive.</summary>
    [JsonInclude]
    public double Magnitude { get; internal set; }

    /// <summary>The number of light curves.</summary>
    [JsonInclude]
    public int LightCurves { get; internal set; }

    /// <summary>The median over the curves of the standard deviation of their fluxes, in nJy.</summary>
    [JsonInclude]
    public double ScatterBefore { get; internal set; }

    /// <summary>The same of their detrended fluxes.</summary>
    [JsonInclude]
    public double ScatterAfter { get; internal set; }

    /// <summary>
    /// The median over the curves of the standard deviation in magnitudes, or NaN if most have no magnitude.
    /// </summary>
    [JsonInclude]
    public double MagnitudeScatterBefore { get; internal set; }

    /// <summary>The same after detrending.</summary>
    [JsonInclude]
    public double MagnitudeScatterAfter { get; internal set; }

    /// <summary>The share of the curves whose χ² has p below 0.001 with the reported fluxes and errors.</summary>
    [JsonInclude]
    public double LookVariableBefore { get; internal set; }

    /// <summary>The same with the detrended ones.</summary>
    [JsonInclude]
    public double LookVariableAfter { get; internal set; }

    /// <summary>The fall in the log score, in nats a measurement.</summary>
    [JsonInclude]
    public double Gain { get; internal set; }
}
