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

    /// <summary>
    /// How the means over a night, a week, a month and a year scatter. Empty where the curves have no times, and for a
    /// model of format version 2.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<BinnedScatter> ByBinLength { get; internal set; } = [];

    /// <summary>The days that the season noise lasts, or 0 if there is none.</summary>
    [JsonInclude]
    public double SeasonDays { get; internal set; }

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

    /// <summary>Its standard error, among objects. Like the noise below, it is NaN before format version 3.</summary>
    [JsonInclude]
    public double GainUncertainty { get; internal set; } = double.NaN;

    /// <summary>The median over the curves of the white error of a measurement, in nJy.</summary>
    [JsonInclude]
    public double WhiteNoise { get; internal set; } = double.NaN;

    /// <summary>The same of the noise that a night's measurements share.</summary>
    [JsonInclude]
    public double NightNoise { get; internal set; } = double.NaN;

    /// <summary>The same of the noise that lasts for many nights.</summary>
    [JsonInclude]
    public double SeasonNoise { get; internal set; } = double.NaN;
}

/// <summary>How the means over one length of time scatter. No variability filter is applied.</summary>
public sealed class BinnedScatter
{
    [JsonConstructor]
    internal BinnedScatter() { }

    /// <summary>The length of a bin.</summary>
    [JsonInclude]
    public double Days { get; internal set; }

    /// <summary>The median number of measurements in a bin.</summary>
    [JsonInclude]
    public double Measurements { get; internal set; }

    /// <summary>The scatter of the typical mean, in units of the error of one measurement.</summary>
    [JsonInclude]
    public double Scatter { get; internal set; }

    /// <summary>What that would be if errors fell as 1/√N.</summary>
    [JsonInclude]
    public double ScatterIfWhite { get; internal set; }

    /// <summary>
    /// The robust width of the means' residuals over their errors. It is 1 when the errors are right.
    /// </summary>
    [JsonInclude]
    public double Width { get; internal set; }

    /// <summary>Its standard error, among objects.</summary>
    [JsonInclude]
    public double WidthUncertainty { get; internal set; }
}
