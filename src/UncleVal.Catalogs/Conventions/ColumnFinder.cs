using UncleVal.Conventions.Surveys;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// Finds columns by name. Letter case and punctuation count only to tell apart two columns that both match. A column
/// is also found without a unit in its name, a broker's prefix such as "r:", or the given affix.
/// </summary>
internal sealed class ColumnFinder
{
    private readonly Dictionary<string, TableColumn> exact = new(StringComparer.Ordinal);
    private readonly Dictionary<string, TableColumn> loose = new(StringComparer.Ordinal);

    public ColumnFinder(IReadOnlyList<TableColumn> columns, Affix? affix = null)
    {
        Columns = columns;
        Affix = affix ?? Affix.None;

        // Of two columns that answer to one name, the one that is added first keeps it.
        foreach (TableColumn column in columns)
        {
            if (Affix.Strip(column.Name) is { } stripped)
                Add(stripped, column);
        }
        foreach (TableColumn column in columns)
        {
            Add(column.Name, column);
            if (column.Nest is not null)
                Add(column.FullName, column);
        }
        foreach (TableColumn column in columns)
        {
            Add(NameOf(column), column);
            Add(UnitInName.Split(NameOf(column)).Name, column);
        }
    }

    public IReadOnlyList<TableColumn> Columns { get; }

    public Affix Affix { get; }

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

    /// <summary>A column's name without the affix and a broker's prefix.</summary>
    public string NameOf(TableColumn column)
    {
        string name = Affix.Strip(column.Name) ?? column.Name;
        return name[(name.IndexOf(':', StringComparison.Ordinal) + 1)..];
    }

    /// <summary>
    /// The right ascension and declination, or null unless both are there. HATS properties may name them.
    /// </summary>
    public (TableColumn Ra, TableColumn Dec)? FindPosition(IReadOnlyDictionary<string, string> properties)
    {
        TableColumn? Coordinate(string key, ColumnRole role) =>
            (properties.TryGetValue(key, out string? name) ? Find(name) : null) ?? Find(PlainTables.NamesOf(role));

        TableColumn? ra = Coordinate("hats_col_ra", ColumnRole.Ra);
        TableColumn? dec = Coordinate("hats_col_dec", ColumnRole.Dec);
        return ra is null || dec is null ? null : (ra, dec);
    }

    /// <summary>A question that names the column closest to a name that was not found, or nothing.</summary>
    public string Suggestion(string name) => Spelling.Suggestion(name, Columns.Select(column => column.Name));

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
        if (exact.TryAdd(name, column))
            loose.TryAdd(Loose(name), column);
    }
}
