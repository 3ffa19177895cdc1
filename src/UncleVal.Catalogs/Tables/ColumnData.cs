namespace UncleVal.Tables;

/// <summary>One column's values in a batch. Its arrays may be longer than <see cref="Count"/>.</summary>
internal abstract class ColumnData
{
    /// <summary>The number of values: rows for a scalar column, elements for a list column.</summary>
    public int Count { get; set; }

    /// <summary>
    /// For a list column, row r holds the values from Offsets[r] up to Offsets[r + 1]. Null for a scalar column.
    /// </summary>
    public int[]? Offsets { get; set; }

    /// <summary>For a list column, the rows whose list is null rather than empty. Null when there is none.</summary>
    public bool[]? NullLists { get; set; }

    /// <summary>The values that are null. Null when there is none.</summary>
    public bool[]? Nulls { get; set; }

    public bool IsNull(int index) => Nulls is not null && Nulls[index];
}

/// <summary>
/// Numbers or flags. A null floating-point value also reads as NaN; any other null's value is unspecified.
/// </summary>
internal sealed class ColumnData<T> : ColumnData
    where T : unmanaged
{
    public T[] Values { get; set; } = [];

    public ReadOnlySpan<T> Span => Values.AsSpan(0, Count);
}

/// <summary>Text, as indices into a dictionary that holds for this batch only and may repeat an entry.</summary>
internal sealed class TextData : ColumnData
{
    /// <summary>Each value's index into <see cref="Dictionary"/>, −1 for a null.</summary>
    public int[] Codes { get; set; } = [];

    public IReadOnlyList<string> Dictionary { get; set; } = [];

    public string? this[int index] => Codes[index] < 0 ? null : Dictionary[Codes[index]];

    /// <summary>The same column with each text rewritten. It shares this one's arrays.</summary>
    public TextData With(Func<string, string> rewrite)
    {
        var copy = (TextData)MemberwiseClone();
        copy.Dictionary = [.. Dictionary.Select(rewrite)];
        return copy;
    }
}
