using Microsoft.ML;

namespace UncleVal;

/// <summary>Options of <c>ml.PlotLightCurve</c>. None needs setting.</summary>
public sealed record PlotOptions
{
    /// <summary>A fitted detrending or calibration, or null to detrend the catalog first, as a search does.</summary>
    public ITransformer? Model { get; set; }

    /// <summary>Whether to draw the fluxes and errors as the catalog reports them, with no model.</summary>
    public bool Raw { get; set; }

    /// <summary>Whether to search for the object's period, and to draw its fold beside its curve.</summary>
    public bool Fold { get; set; }

    /// <summary>A period in days to fold at, in place of that search.</summary>
    public double? Period { get; set; }

    /// <inheritdoc cref="VariableSearchOptions.JoinRadiusArcsec"/>
    public double? JoinRadiusArcsec { get; set; }

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>Whether to replace an existing file.</summary>
    public bool Overwrite { get; set; }
}
