namespace UncleVal.Tables;

/// <summary>New columns for a copy of a table. They stand right after a template column and have its shape.</summary>
/// <param name="Template">The template's index.</param>
/// <param name="Added">The new columns, of flags or floating-point numbers.</param>
/// <param name="Removed">The indices of the columns that they replace.</param>
internal sealed record ColumnAddition(int Template, IReadOnlyList<TableColumn> Added, IReadOnlyList<int> Removed)
{
    /// <summary>The copy's items, given one for each column of the original and one for each new column.</summary>
    public List<T> Apply<T>(IReadOnlyList<T> original, IEnumerable<T> added)
    {
        var items = new List<T>(original.Count + Added.Count);
        for (int i = 0; i < original.Count; i++)
        {
            if (Removed.Count == 0 || !Removed.Contains(i))
                items.Add(original[i]);
            if (i == Template)
                items.AddRange(added);
        }
        return items;
    }
}

/// <summary>Consecutive rows of the new columns, which have one value for each of the template's.</summary>
internal sealed record AddedBatch(int RowCount, ColumnData Template, IReadOnlyList<ColumnData> Added);
