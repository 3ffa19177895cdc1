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

    /// <summary>
    /// Given additions to one table, the steps that make them all: each has the indices of the table that the steps
    /// before it leave.
    /// </summary>
    public static List<ColumnAddition> InSequence(IEnumerable<ColumnAddition> additions)
    {
        var steps = new List<ColumnAddition>();
        foreach (ColumnAddition addition in additions)
            steps.Add(steps.Aggregate(addition, (step, earlier) => step.After(earlier)));
        return steps;
    }

    /// <summary>Applies several additions to one table, given the new items of each by its index.</summary>
    public static IReadOnlyList<T> ApplyAll<T>(
        IReadOnlyList<ColumnAddition> additions,
        IReadOnlyList<T> original,
        Func<int, IEnumerable<T>> added
    )
    {
        IReadOnlyList<T> items = original;
        foreach ((int index, ColumnAddition step) in InSequence(additions).Index())
            items = step.Apply(items, added(index));
        return items;
    }

    private ColumnAddition After(ColumnAddition earlier) =>
        new(earlier.NewIndexOf(Template), earlier.NewIndexOf(Shape), Added, [.. Removed.Select(earlier.NewIndexOf)]);

    private int NewIndexOf(int column) =>
        column + (column > Template ? Added.Count : 0) - Removed.Count(removed => removed < column);
}

/// <summary>
/// Rows as they were read, and their new columns, which have one value for each of <paramref name="Shape"/>'s.
/// </summary>
internal sealed record AddedBatch(TableBatch Rows, ColumnData Shape, IReadOnlyList<ColumnData> Added);
