using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>The first values of a table's columns, for what their names cannot tell.</summary>
internal static class FirstRows
{
    /// <summary>A column's first numbers, with NaN for a null or a limit. None if it is not stored.</summary>
    public static double[] Numbers(ITable table, TableColumn column) => Read(table, column, values =>
        {
            values.Data = UpperLimits.Blanked(values.Data);
            return values.Doubles();
        });

    /// <summary>A column's first labels, as numbers that are equal where the labels are.</summary>
    public static long[] Keys(ITable table, TableColumn column) =>
        Read(table, column, values => values.Keys(allowText: true));

    /// <summary>The median of the finite values, or NaN when there is none.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return sorted.Length == 0 ? double.NaN : sorted[sorted.Length / 2];
    }

    private static T[] Read<T>(ITable table, TableColumn column, Func<TypedColumn, T[]> convert)
    {
        int index = table.IndexOf(column);
        if (index < 0 || table.IsKnownEmpty())
            return [];
        foreach (TableBatch batch in table.Read(0, [index]))
            return convert(new TypedColumn(table.Name, column) { Data = batch.Columns[0] })[..batch.Columns[0].Count];
        return [];
    }
}
