using UncleVal.Tables;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// A numeric column of the light-curve view, and how to get it from a batch. Exactly one of the two ways is set.
/// </summary>
/// <param name="name">Its name in the view.</param>
/// <param name="inputs">The catalog's own columns that must be read for it.</param>
internal sealed class Field(string name, IReadOnlyList<TableColumn> inputs)
{
    public string Name => name;

    public IReadOnlyList<TableColumn> Inputs => inputs;

    /// <summary>Gives a value for each measurement.</summary>
    public Func<BoundBatch, float[]>? OfMeasurements { get; init; }

    /// <summary>
    /// Gives a value for each row in a band (null for none), or null where the band has no such value.
    /// </summary>
    public Func<BoundBatch, string?, float[]?>? OfRows { get; init; }

    /// <summary>Whether it is left out of the view, and is there only for code that asks for it by name.</summary>
    public bool IsHidden { get; init; }

    /// <summary>
    /// Whether it is a flag that keeps a measurement out of default training and evaluation where it is 1.
    /// </summary>
    public bool IsRecommendedFlag { get; init; }

    /// <summary>
    /// Called before the field is read, so that a joined table can load all the columns that it needs in one pass.
    /// </summary>
    public Action? Announce { get; init; }
}
