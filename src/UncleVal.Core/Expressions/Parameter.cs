namespace UncleVal.Expressions;

/// <summary>A trainable matrix, row by row. Training changes <paramref name="Values"/> in place.</summary>
internal sealed record Parameter(string Name, int Rows, float[] Values)
{
    public int Columns => Values.Length / Rows;
}
