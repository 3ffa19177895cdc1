namespace UncleVal;

/// <summary>Options of <c>ml.Transforms.DetectVariability</c>.</summary>
public sealed record DetectVariabilityOptions
{
    /// <summary>The Boolean column to add.</summary>
    public string OutputColumnName { get; set; } = LightCurveColumns.IsVariable;

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>The tests to apply.</summary>
    public VariabilityFilter Filter { get; set; }

    /// <summary>The thresholds of <see cref="VariabilityFilter.Classic"/>.</summary>
    public ClassicThresholds ClassicThresholds { get; set; } = new();
}
