using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>The first values of a table's columns, for what their names cannot tell.</summary>
internal static class FirstRows
{
    /// <summary>A column's first numbers, with NaN for a null or a limit. None if it is not stored.</summary>
    public static double[] Numbers(ITable table, TableColumn column) =>
        First(table, column) is { } data
            ? new TypedColumn(table.Name, column) { Data = UpperLimits.Blanked(data) }.Doubles()[..data.Count]
            : [];

    /// <summary>A column's first labels, as numbers that are equal where the labels are.</summary>
    public static long[] Keys(ITable table, TableColumn column) =>
        First(table, column) is { } data
            ? new TypedColumn(table.Name, column) { Data = data }.Keys(allowText: true)[..data.Count]
            : [];

    /// <summary>A column's first value, if that is text.</summary>
    public static string? Text(ITable table, TableColumn column) =>
        First(table, column) is TextData { Count: > 0 } text ? text[0] : null;

    /// <summary>The median of the finite values, or NaN when there is none.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return sorted.Length == 0 ? double.NaN : sorted[sorted.Length / 2];
    }

    private static ColumnData? First(ITable table, TableColumn column) =>
        table.IndexOf(column) is >= 0 and int index && !table.IsKnownEmpty()
            ? table.Read(0, [index]).FirstOrDefault()?.Columns[0]
            : null;
}
