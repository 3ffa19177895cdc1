using System.Numerics.Tensors;
using UncleVal.Models;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Fitting;

/// <summary>
/// Moves the default model's linear term until the whitened residuals have a robust width of 1. With heavy tails the
/// likelihood settles how u varies, but not what width to call σ; the convention is that half of the residuals lie within
/// ±0.6745. That is a median regression of ln |z| on the linear term, with a prior that keeps the slopes where the
/// likelihood put them unless the data insist.
/// </summary>
internal static class CoreCalibration
{
    private const int Rounds = 12;

    /// <summary>How fast the mean of sign(|z| − 0.6745) falls with ln u, for Gaussian z.</summary>
    private const double Slope = 0.857;

    /// <summary>A Gaussian core is left as fitted if its outliers move the robust width by less than this.</summary>
    private const double OutlierAllowance = 0.03;

    public static void Run(Model model, CurveSet curves, NoiseModel noise)
    {
        var term = new LinearTerm(model, curves.Score);
        double[] start = term.Coefficients, x = [.. start];
        (double[] excess, double[] overdispersion) = Imbalance(term, curves, x);

        // Where the noise is a Gaussian with isolated outliers, the likelihood has found that Gaussian's σ, which is the better answer.
        double pooled = (excess[term.Width - 1] + excess[^1]) / (Slope * curves.Measurements);
        if (noise is { Wide: < 0.04, CurveDof: > 40 } && Math.Abs(pooled) < OutlierAllowance + (2 / Math.Sqrt(curves.Measurements)))
            return;

        var matrix = new SymmetricMatrix(x.Length);
        term.AddInformation(matrix, curves, x, Slope, double.PositiveInfinity);
        double[] stiffness = [.. term.ByRole(scale: (0.02, 0.03, 1), floor: (0.1, 0.1, 1))
            .Select((spread, j) => overdispersion[j / term.Width] / (Slope * spread * spread))];
        for (int j = 0; j < x.Length; j++)
            matrix[j, j] += stiffness[j];

        for (int round = 0; round < Rounds; round++)
        {
            double[] step = matrix.Solve([.. excess.Select((value, j) => value - (stiffness[j] * (x[j] - start[j])))]);
            TensorPrimitives.MultiplyAdd(step, Math.Min(0.8, 0.5 / step.Max(Math.Abs)), x, x);
            (excess, _) = Imbalance(term, curves, x);
        }
        term.Coefficients = x;
    }

    /// <summary>
    /// Σ sign(|z| − 0.6745) times the derivatives of ln u; and, for the scale and for the floor, how much more that sum
    /// varies from curve to curve than it would if the measurements of a curve were independent.
    /// </summary>
    private static (double[] Excess, double[] Overdispersion) Imbalance(LinearTerm term, CurveSet curves, double[] x)
    {
        float[] sigma = new float[curves.Measurements], floorShare = new float[curves.Measurements], sign = new float[curves.Measurements];
        term.Evaluate(x, .., sigma, floorShare);
        TensorPrimitives.Multiply(sigma, curves.Err, sigma);

        double[] byCurve = [1, 1], byMeasurement = [1, 1];
        for (int c = 0; c < curves.Curves.Count; c++)
        {
            // Each z belongs to the measurement after it, so the first measurement's sign stays zero.
            Range range = curves.RangeOf(c);
            Span<float> z = sign.AsSpan(range)[1..];
            Whitener.Whiten<float>(curves.Residual.AsSpan(range), sigma.AsSpan(range), z);
            foreach (ref float value in z)
                value = Math.Abs(value) * Median.ToSigma > 1 ? 1 : -1;

            double floor = TensorPrimitives.Average<float>(floorShare.AsSpan(range)), sum = TensorPrimitives.Sum<float>(z);
            for (int part = 0; part < 2; part++)
            {
                double share = part == 0 ? 1 - floor : floor;
                byCurve[part] += share * share * sum * sum;
                byMeasurement[part] += share * share * z.Length;
            }
        }

        double[] excess = new double[x.Length];
        term.AddGradient(.., sign, floorShare, excess);
        return (excess, [.. byCurve.Zip(byMeasurement, (observed, independent) => Math.Max(1, observed / independent))]);
    }
}
