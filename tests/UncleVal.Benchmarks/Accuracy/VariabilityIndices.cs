using MathNet.Numerics.Statistics;

namespace UncleVal.Benchmarks.Accuracy;

/// <summary>
/// The classic indices of variability, as Sokolovsky et al. (2017) define them, on the reported errors.
/// </summary>
internal static class VariabilityIndices
{
    /// <summary>An index is compared among this many curves of like brightness, or all if there are fewer.</summary>
    private const int Neighbours = 100;

    /// <summary>
    /// Stetson's J is tried with pairs up to half an hour apart and up to two days, and the better counts.
    /// </summary>
    public static (string Name, Func<JudgedCurve, double[], double> Of)[] All { get; } =
    [
        ("χ²", (curve, _) => Judge.ChiSquared(curve) / (curve.Values.Length - 1)),
        ("interquartile range", (curve, _) => curve.Values.InterquartileRange()),
        ("1/η", (curve, _) => InverseVonNeumann(curve)),
        ("Stetson's J", (curve, times) => StetsonJ(curve, times, maxGap: 0.02)),
        ("Stetson's J", (curve, times) => StetsonJ(curve, times, maxGap: 2)),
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

    /// <summary>
    /// Stetson (1996). Two measurements within the gap make a pair, of weight 1, which gives the product of their
    /// residuals. One that is left alone has a weight of 0.1, and gives its squared residual less 1.
    /// </summary>
    private static double StetsonJ(JudgedCurve curve, double[] times, double maxGap)
    {
        const double LoneWeight = 0.1;
        double[] residuals = StetsonResiduals(curve);
        double sum = 0;
        double weights = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            bool isPair = i + 1 < residuals.Length && times[i + 1] - times[i] <= maxGap;
            double product = isPair ? residuals[i] * residuals[++i] : (residuals[i] * residuals[i]) - 1;
            double weight = isPair ? 1 : LoneWeight;
            sum += weight * double.CopySign(Math.Sqrt(Math.Abs(product)), product);
            weights += weight;
        }
        return sum / weights;
    }

    /// <summary>
    /// They are taken from a mean in which a point's weight is divided by 1 + (residual/2)², again and again.
    /// </summary>
    private static double[] StetsonResiduals(JudgedCurve curve)
    {
        const int Reweightings = 6;
        int count = curve.Values.Length;
        double[] residuals = new double[count];
        for (int round = 0; round < Reweightings; round++)
        {
            double[] weights =
            [
                .. curve.Errors.Zip(residuals, (error, own) => 1 / (error * error * (1 + (own * own / 4)))),
            ];
            double mean = curve.Values.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum();
            residuals =
            [
                .. curve.Values.Zip(curve.Errors, (value, error) =>
                    Math.Sqrt(count / (count - 1.0)) * (value - mean) / error
                ),
            ];
        }
        return residuals;
    }
}
