using UncleVal.Statistics;

namespace UncleVal.Drawing;

/// <summary>Ways to draw any number of points in a page of bounded size.</summary>
internal static class Cloud
{
    private const int MedianBins = 16;

    /// <summary>A median of fewer points than this jumps about.</summary>
    private const int MinPerBin = 5;

    /// <summary>At most so many items, spread evenly over the list.</summary>
    public static T[] Thin<T>(IReadOnlyList<T> items, int maxCount)
    {
        int count = Math.Min(items.Count, maxCount);
        return [.. Enumerable.Range(0, count).Select(i => items[(int)((long)i * items.Count / count)])];
    }

    /// <summary>The medians of X and of Y in equal bins along an axis. Sparse bins are left out.</summary>
    public static (double X, double Y)[] Medians(Axis x, IEnumerable<(double X, double Y)> points) =>
        [
            .. points
                .Where(point => double.IsFinite(point.X + point.Y))
                .GroupBy(point => Math.Floor(x.Place(point.X) * MedianBins))
                .Where(bin => bin.Count() >= MinPerBin)
                .OrderBy(bin => bin.Key)
                .Select(bin => (MedianOf(bin.Select(point => point.X)), MedianOf(bin.Select(point => point.Y)))),
        ];

    public static double MedianOf(IEnumerable<double> values) => Median.Of([.. values.Select(value => (float)value)]);
}
