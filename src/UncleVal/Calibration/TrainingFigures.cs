using System.Text.Json.Serialization;

namespace UncleVal;

/// <summary>A number of light curves and of their measurements.</summary>
public sealed class CurveCount
{
    [JsonConstructor]
    internal CurveCount() { }

    /// <summary>What is counted.</summary>
    [JsonInclude]
    public string Name { get; internal set; } = "";

    /// <summary>The light curves.</summary>
    [JsonInclude]
    public long LightCurves { get; internal set; }

    /// <summary>The measurements.</summary>
    [JsonInclude]
    public long Measurements { get; internal set; }
}

/// <summary>
/// A part of a model with a physical meaning. One that depends on features is the median over the band's training
/// measurements.
/// </summary>
public sealed class ModelQuantity
{
    [JsonConstructor]
    internal ModelQuantity() { }

    /// <summary>What it is, such as "scale" or "floor".</summary>
    [JsonInclude]
    public string Name { get; internal set; } = "";

    /// <summary>The band.</summary>
    [JsonInclude]
    public string Band { get; internal set; } = "";

    /// <summary>Its value.</summary>
    [JsonInclude]
    public double Value { get; internal set; }

    /// <summary>Its unit, such as "mag", or empty for a pure number.</summary>
    [JsonInclude]
    public string Unit { get; internal set; } = "";
}

/// <summary>
/// The robust width, 1.4826·median |z|, of one band's whitened residuals in the validation data. It is 1 when the
/// errors are right.
/// </summary>
public sealed class ValidationWidth
{
    [JsonConstructor]
    internal ValidationWidth() { }

    /// <summary>The band.</summary>
    [JsonInclude]
    public string Band { get; internal set; } = "";

    /// <summary>The number of residuals.</summary>
    [JsonInclude]
    public long Count { get; internal set; }

    /// <summary>With the reported errors.</summary>
    [JsonInclude]
    public double Before { get; internal set; }

    /// <summary>With the corrected errors.</summary>
    [JsonInclude]
    public double After { get; internal set; }

    /// <summary>The standard error of <see cref="Before"/>, among objects. NaN before format version 3.</summary>
    [JsonInclude]
    public double BeforeUncertainty { get; internal set; } = double.NaN;

    /// <summary>The same of <see cref="After"/>.</summary>
    [JsonInclude]
    public double AfterUncertainty { get; internal set; } = double.NaN;
}
