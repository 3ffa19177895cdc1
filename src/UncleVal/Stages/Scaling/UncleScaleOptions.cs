namespace UncleVal;

/// <summary>Options of <c>ml.Transforms.UncleScale</c>.</summary>
public sealed record UncleScaleOptions
{
    /// <summary>The column to add.</summary>
    public string OutputColumnName { get; set; } = LightCurveColumns.Features;

    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>
    /// The numeric columns to scale, in order. Null takes those of the classic inputs that the data has.
    /// </summary>
    public IReadOnlyList<string>? Features { get; set; }
}
