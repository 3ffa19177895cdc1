using MathNet.Numerics.Statistics;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// The classic indices of variability, as Sokolovsky et al. (2017) define them, on the reported errors.
/// </summary>
internal static class VariabilityIndices
{
    /// <summary>An index is compared among this many curves of like brightness, or all if there are fewer.</summary>
    private const int Neighbours = 100;

    public static (string Name, Func<JudgedCurve, double> Of)[] All { get; } =
    [
        ("χ²", curve => Judge.ChiSquared(curve) / (curve.Values.Length - 1)),
        ("interquartile range", curve => curve.Values.InterquartileRange() / curve.Errors.Median()),
        ("1/η", InverseVonNeumann),
        ("Stetson's J", StetsonJ),
    ];

    /// <summary>Each index in robust standard deviations above the median of the curves of like brightness.</summary>
    public static double[] AmongNeighbours(JudgedCurve[] curves, double[] index)
    {
        int[] order = [.. Enumerable.Range(0, curves.Length).OrderBy(c => curves[c].Brightness)];
        int count = Math.Min(Neighbours, order.Length);
        double[] result = new double[order.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            int start = Math.Clamp(rank - (count / 2), 0, order.Length - count);
            double[] around = Array.ConvertAll(order[start..(start + count)], c => index[c]);
            result[order[rank]] = (index[order[rank]] - around.Median()) / around.InterquartileRange();
        }
        return result;
    }

    private static double InverseVonNeumann(JudgedCurve curve)
    {
        IEnumerable<double> steps = curve.Values.Zip(curve.Values.Skip(1), (first, second) => second - first);
        return curve.Values.Variance() / steps.Average(step => step * step);
    }

    /// <summary>Consecutive measurements make the pairs.</summary>
    private static double StetsonJ(JudgedCurve curve)
    {
        double centre = curve.Values.Median();
        double[] residuals = [.. curve.Values.Zip(curve.Errors, (value, error) => (value - centre) / error)];
        IEnumerable<double> products = residuals.Zip(residuals.Skip(1), (first, second) => first * second);
        return products.Average(product => double.CopySign(Math.Sqrt(Math.Abs(product)), product));
    }
}
