using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// Finds columns by name. Letter case and punctuation count only to tell apart two columns that both match.
/// </summary>
internal sealed class ColumnFinder
{
    private readonly Dictionary<string, TableColumn> exact = new(StringComparer.Ordinal),
        loose = new(StringComparer.Ordinal);

    public ColumnFinder(IReadOnlyList<TableColumn> columns)
    {
        Columns = columns;
        foreach (TableColumn column in columns)
        {
            Add(column.Name, column);
            if (column.Nest is not null)
                Add(column.FullName, column);
        }
    }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>
    /// A name's letters and digits in lower case, so that <c>flux_err</c>, <c>fluxErr</c> and <c>FLUX ERR</c> are one
    /// name.
    /// </summary>
    public static string Loose(string name)
    {
        Span<char> kept = name.Length <= 256 ? stackalloc char[256] : new char[name.Length];
        int length = 0;
        foreach (char letter in name)
        {
            if (char.IsLetterOrDigit(letter))
                kept[length++] = char.ToLowerInvariant(letter);
        }
        return length == 0 ? name : new string(kept[..length]);
    }

    /// <summary>Whether a column has one of the names.</summary>
    public static bool IsNamed(TableColumn? column, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (column is not null && Loose(column.Name) == Loose(name))
                return true;
        }
        return false;
    }

    /// <summary>The column with the earliest of the names, or null.</summary>
    public TableColumn? Find(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (exact.TryGetValue(name, out TableColumn? column) || loose.TryGetValue(Loose(name), out column))
                return column;
        }
        return null;
    }

    /// <summary>Some of the names, for a message.</summary>
    public override string ToString()
    {
        const int Shown = 24;
        IEnumerable<string> names = Columns
            .Take(Shown)
            .Select(column => column.FullName)
            .Select(name => name[..Math.Min(name.Length, 60)]);
        return Columns.Count == 0
            ? "none"
            : string.Join(", ", names) + (Columns.Count > Shown ? $" and {Columns.Count - Shown} more" : "");
    }

    private void Add(string name, TableColumn column)
    {
        exact.TryAdd(name, column);
        loose.TryAdd(Loose(name), column);
    }
}
