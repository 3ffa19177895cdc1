namespace UncleVal.Tables;

/// <summary>How a column's values are held in memory.</summary>
internal enum ValueKind
{
    /// <summary><see cref="ColumnData{T}"/> of <see cref="bool"/>.</summary>
    Flag,

    /// <summary><see cref="ColumnData{T}"/> of <see cref="long"/>, whatever the stored width.</summary>
    Integer,

    /// <summary><see cref="ColumnData{T}"/> of <see cref="float"/>.</summary>
    Float32,

    /// <summary><see cref="ColumnData{T}"/> of <see cref="double"/>.</summary>
    Float64,

    /// <summary><see cref="TextData"/>.</summary>
    Text,

    /// <summary>
    /// Listed but not readable. Asking for it is an error that names it; leaving it alone costs nothing.
    /// </summary>
    Unsupported,
}

/// <summary>A column of a table: a scalar or a list in each row.</summary>
/// <param name="Name">The name as the file spells it, without that of its nest.</param>
/// <param name="Kind">The type of the values, or of a list's elements.</param>
internal sealed record TableColumn(string Name, ValueKind Kind)
{
    public bool IsList { get; init; }

    /// <summary>The struct of lists or list of structs that holds the column, or null at the top level.</summary>
    public string? Nest { get; init; }

    /// <summary>The unit as the file declares it, or null.</summary>
    public string? Unit { get; init; }

    /// <summary>The name with that of its nest: "nest.name".</summary>
    public string FullName => Nest is null ? Name : $"{Nest}.{Name}";
}
