namespace UncleVal;

/// <summary>Options of <c>ml.Transforms.Whiten</c>.</summary>
public sealed record WhitenOptions
{
    /// <summary>The column to add.</summary>
    public string OutputColumnName { get; set; } = LightCurveColumns.Z;

    /// <summary>The columns to read: the flux and its error.</summary>
    public InputColumnNames InputColumns { get; set; } = new();
}
