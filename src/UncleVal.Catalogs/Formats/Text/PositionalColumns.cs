using System.Globalization;

namespace UncleVal.Formats.Text;

/// <summary>The columns of a light curve that comes without a header: time, value and error, then any others.</summary>
internal static class PositionalColumns
{
    public const int Count = 3;

    /// <summary>Files that are served without a header have at most two more columns, such as seeing and sky.</summary>
    public const int MaxUsualCount = 5;

    /// <summary>Modified Julian Dates of the years 1968 to 2132, and Julian Dates of about the same.</summary>
    private const double FirstMjd = 40_000;
    private const double LastMjd = 100_000;
    private const double FirstJd = 2_440_000;
    private const double LastJd = 2_500_000;

    public static bool NamesTime(string name) =>
        name.EndsWith("jd", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith("time", StringComparison.OrdinalIgnoreCase);

    public static string[] Names(int width) =>
        [
            "time",
            "value",
            "error",
            .. Enumerable
                .Range(Count + 1, width - Count)
                .Select(i => string.Create(CultureInfo.InvariantCulture, $"col{i}")),
        ];

    /// <summary>
    /// Whether the first rows look like time, value and error. They do not if the first column holds ids or row numbers
    /// and the second times, or if the third is mostly negative.
    /// </summary>
    public static bool Fit(List<string[]> rows)
    {
        List<double[]> numbers =
        [
            .. rows.Where(row => row.Length >= Count).Select(row => Array.ConvertAll(row[..Count], Number)),
        ];
        numbers.RemoveAll(row => row.Any(double.IsNaN));
        if (
            numbers.Count == 0
            || numbers.Count * 2 < rows.Count
            || rows[0].Length < Count
            || double.IsNaN(Number(rows[0][0]))
        )
        {
            return false;
        }

        bool AreDates(int column) =>
            numbers.All(row => row[column] is (> FirstMjd and < LastMjd) or (> FirstJd and < LastJd));
        bool startsWithLabels = numbers.All(row => double.IsInteger(row[0]));
        bool labelsRepeat = numbers.DistinctBy(row => row[0]).Count() * 2 <= numbers.Count;
        if (startsWithLabels && labelsRepeat)
            return false;
        if (AreDates(1) && (startsWithLabels || numbers.All(row => row[0] is > 0 and < 100)) && !AreDates(0))
            return false;
        return numbers.Count(row => row[2] < 0) * 2 < numbers.Count;
    }

    private static double Number(string field) =>
        TextCells.TryReal(field.AsSpan().TrimStart("<>"), out double value, decimalComma: true) ? value : double.NaN;
}
