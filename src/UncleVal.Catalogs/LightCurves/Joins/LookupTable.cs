using System.Collections.Concurrent;
using UncleVal.Conventions;
using UncleVal.Tables;

namespace UncleVal.LightCurves.Joins;

/// <summary>
/// A table that is joined in memory. A column is read when first used, together with all others that have been
/// announced in <paramref name="wanted"/>, so that a text file is not parsed once for each. Any thread may use it.
/// </summary>
internal sealed class LookupTable(ITable table, ConcurrentDictionary<string, bool> wanted)
{
    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<string, float[]?> loaded = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, double[]?> precise = new(StringComparer.Ordinal);

    public string Name => table.Name;

    /// <summary>The columns that have one value in each row.</summary>
    public ColumnFinder Columns { get; } = new([.. table.Columns.Where(column => !column.IsList)]);

    /// <summary>
    /// A column's values with one extra NaN at the end, which unmatched rows point to. Null if this file lacks the
    /// column.
    /// </summary>
    public float[]? Floats(string name)
    {
        if (loaded.TryGetValue(name, out float[]? values))
            return values;
        lock (gate)
        {
            string[] names = [.. wanted.Keys.Append(name).Distinct().Where(other => !loaded.ContainsKey(other))];
            TableColumn[] columns = [.. names.Select(other => Columns.Find(other)).OfType<TableColumn>().Distinct()];
            List<float>[] read = Read(columns, column => column.Floats());
            foreach (string other in names)
            {
                loaded[other] = Columns.Find(other) is { } column
                    ? [.. read[Array.IndexOf(columns, column)], float.NaN]
                    : null;
            }

            return loaded[name];
        }
    }

    /// <summary>A column at full precision, read by itself; or null when this file lacks it.</summary>
    public double[]? Doubles(string name) =>
        precise.GetOrAdd(name, _ =>
            Columns.Find(name) is { } column ? [.. Read([column], typed => typed.Doubles())[0]] : null
        );

    /// <summary>A column that the catalog's first file has, and that the join cannot do without.</summary>
    public TableColumn Require(string name) =>
        Columns.Find(name)
        ?? throw new UncleValException(
            $"'{Name}' has no column '{name}', which the other files beside it have. Replace or remove the file."
        );

    /// <summary>Reads whole columns, and keeps nothing.</summary>
    public List<T>[] Read<T>(TableColumn[] columns, Func<TypedColumn, T[]> convert)
    {
        var values = new List<T>[columns.Length];
        var typed = new TypedColumn[columns.Length];
        int[] indices = new int[columns.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            values[i] = [];
            typed[i] = new TypedColumn(Name, columns[i]);
            indices[i] = table.IndexOf(columns[i]);
        }

        for (int segment = 0; segment < table.SegmentCount && columns.Length > 0; segment++)
        {
            foreach (TableBatch batch in table.Read(segment, indices))
            {
                if (values[0].Count + batch.RowCount > Limits.LookupRows)
                {
                    throw new UncleValException(
                        $"'{Name}' has more than {Limits.LookupRows} rows, too many to join. Cut it down to your field."
                    );
                }
                for (int i = 0; i < columns.Length; i++)
                {
                    typed[i].Data = batch.Columns[i];
                    values[i].AddRange(convert(typed[i]).AsSpan(0, batch.RowCount));
                }
            }
        }
        return values;
    }
}
