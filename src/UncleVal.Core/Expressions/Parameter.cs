namespace UncleVal.Expressions;

/// <summary>A trainable matrix, row by row. Training changes <paramref name="Values"/> in place.</summary>
internal sealed record Parameter(string Name, int Rows, float[] Values)
{
    /// <summary>
    /// Whether training leaves it alone, so that a dense layer of it over fixed inputs is computed once.
    /// </summary>
    public bool IsFrozen { get; init; }

    public int Columns => Values.Length / Rows;
}
