namespace UncleVal.Tables;

/// <summary>
/// New columns for a copy of a table. They stand right after a template column, and are nested as it is.
/// </summary>
/// <param name="Template">The template's index.</param>
/// <param name="Shape">
/// The index of the column, the template or a sibling, whose lists' lengths and nulls they follow.
/// </param>
/// <param name="Added">The new columns, of flags or floating-point numbers.</param>
/// <param name="Removed">The indices of the columns that they replace.</param>
internal sealed record ColumnAddition(
    int Template,
    int Shape,
    IReadOnlyList<TableColumn> Added,
    IReadOnlyList<int> Removed
)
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

/// <summary>
/// Rows as they were read, and their new columns, which have one value for each of <paramref name="Shape"/>'s.
/// </summary>
internal sealed record AddedBatch(TableBatch Rows, ColumnData Shape, IReadOnlyList<ColumnData> Added);
