using System.Numerics.Tensors;
using UncleVal.Models;
using UncleVal.Statistics;
using UncleVal.Whitening;

namespace UncleVal.Fitting;

/// <summary>
/// Moves the default model's linear term until the whitened residuals have a robust width of 1. With heavy tails the
/// likelihood settles how u varies, but not what width to call σ; the convention is that half of the residuals lie
/// within ±0.6745. That is a median regression of ln |z| on the linear term, with a prior that keeps the slopes where
/// the likelihood put them unless the data insist.
/// </summary>
internal static class CoreCalibration
{
    private const int Rounds = 10;

    /// <summary>How fast the mean of sign(|z| − 0.6745) falls with ln u, for Gaussian z.</summary>
    private const double Slope = 0.857;

    /// <summary>The freedom of a coefficient that is to stay where it is.</summary>
    private const double Held = 1e-6;

    /// <summary>
    /// How far isolated outliers may move the robust width of a Gaussian core before u makes up for them.
    /// </summary>
    private const double OutlierAllowance = 0.025;

    public static Model Run(Model model, CurveSet curves, NoiseModel noise, bool isPlain)
    {
        var term = new LinearTerm(model, curves, asScored: true);
        Dictionary<Coefficient, double> fitted = Coefficient.Read(model);
        Coefficient[] coefficients = [.. fitted.Keys];
        double[] x = [.. fitted.Values];

        // Where the noise is a Gaussian with isolated outliers, the likelihood has found that Gaussian's σ, which is
        // the better answer.
        if (noise is { Wide: < 0.04, CurveVariance: < 0.025, BrightVariance: < 0.04 })
        {
            double[] sums = Imbalance(term, coefficients, x);
            int[] intercepts = [.. Enumerable.Range(0, x.Length).Where(j => coefficients[j].Role == Role.Intercept)];
            double excess = intercepts.Sum(j => sums[j]) / (Slope * curves.Measurements);
            double allowed =
                Math.Min(OutlierAllowance, (3 * noise.Outlying) + noise.Wide) + (2 / Math.Sqrt(curves.Measurements));
            Array.ForEach(intercepts, j => x[j] += excess - Math.Clamp(excess, -allowed, allowed));
        }
        else
        {
            // The intercepts go last and alone, because the sums are step functions and a search over many slopes can
            // stall.
            var information = new Information(model, curves);
            x = Balance(term, information, coefficients, x, c => c.Role == Role.Intercept ? c.PriorSpread / 2
                : c.Role == Role.Extra || (isPlain && !c.IsPlain(model.Spec)) ? Held
                : c.PriorSpread / 5);
            x = Balance(term, information, coefficients, x, c => c.Role == Role.Intercept ? c.PriorSpread / 2 : Held);
        }
        return Coefficient.Write(model, coefficients.Zip(x).ToDictionary());
    }

    /// <summary>
    /// Damped Newton steps towards zero imbalance, each coefficient being free to move by about its
    /// <paramref name="freedom"/>.
    /// </summary>
    private static double[] Balance(
        LinearTerm term,
        Information information,
        Coefficient[] coefficients,
        double[] start,
        Func<Coefficient, double> freedom
    )
    {
        // The sums vary more than they would if the measurements of a curve were independent, and count for that much
        // less.
        double[] x = start,
            sums = Imbalance(term, coefficients, x);
        double scaleDispersion = Math.Max(1, (sums[^4] + 1) / (sums[^3] + 1)),
            floorDispersion = Math.Max(1, (sums[^2] + 1) / (sums[^1] + 1));
        double[] stiffness =
        [
            .. coefficients.Select(c =>
                (c.OfFloor ? floorDispersion : scaleDispersion) / (Slope * freedom(c) * freedom(c))
            ),
        ];
        SymmetricMatrix matrix = information.Matrix(coefficients, x, Slope, NoiseModel.Gaussian, x.Length);
        for (int j = 0; j < x.Length; j++)
            matrix[j, j] += stiffness[j];

        (double[] step, double size) = Newton(x, sums);
        double damping = 1;
        for (int round = 0; round < Rounds && size > 0.1 && damping > 0.1; round++)
        {
            double[] next = new double[x.Length];
            TensorPrimitives.MultiplyAdd(step, damping * Math.Min(1, 0.5 / step.Max(Math.Abs)), x, next);
            (double[] nextStep, double nextSize) = Newton(next, Imbalance(term, coefficients, next));
            if (nextSize < size)
                (x, step, size) = (next, nextStep, nextSize);
            else
                damping /= 2;
        }
        return x;

        (double[] Step, double Size) Newton(double[] at, double[] imbalance)
        {
            double[] pull = [.. at.Select((value, j) => imbalance[j] - (stiffness[j] * (value - start[j])))],
                solved = matrix.Solve(pull);
            return (solved, TensorPrimitives.Dot<double>(solved, pull));
        }
    }

    /// <summary>
    /// Σ sign(|z| − 0.6745) times the derivatives of ln u. Then, for the scale and for the floor, the variance of that
    /// sum from curve to curve, and the variance that independent measurements would give.
    /// </summary>
    private static double[] Imbalance(LinearTerm term, Coefficient[] coefficients, double[] x) =>
        term.Sum(coefficients, x, otherSums: 4, (curve, sigma, floorShare, signs, sums) =>
        {
            // Each z belongs to the measurement after it, so the first measurement has no sign.
            Span<float> z = signs[1..];
            signs[0] = 0;
            Whitener.Whiten(term.Curves.Residual.AsSpan(term.Curves.RangeOf(curve)), sigma, z);
            foreach (ref float value in z)
                value = Math.Abs(value) * Median.ToSigma > 1 ? 1 : -1;

            double floor = TensorPrimitives.Average(floorShare),
                sum = TensorPrimitives.Sum<float>(z);
            for (int part = 0; part < 2; part++)
            {
                double share = part == 0 ? 1 - floor : floor;
                sums[2 * part] += share * share * sum * sum;
                sums[(2 * part) + 1] += share * share * z.Length;
            }
        });
}
