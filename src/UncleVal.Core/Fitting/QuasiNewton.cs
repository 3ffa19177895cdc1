using System.Numerics.Tensors;
using UncleVal.Algebra;

namespace UncleVal.Fitting;

/// <summary>A function's value and gradient at one point.</summary>
internal sealed record ValueAndGradient(double Value, double[] Gradient);

/// <summary>
/// Minimises a negative log likelihood by BFGS with a backtracking line search. It starts from the expected curvature
/// rather than from the identity, and so needs about ten passes over the data and not hundreds.
/// </summary>
internal static class QuasiNewton
{
    private const int MaxIterations = 60;

    /// <summary>
    /// The expected curvature changes while the fit is far off, so it is taken afresh at these iterations.
    /// </summary>
    private static readonly int[] Restarts = [8, 16];

    /// <summary>The parameters are logarithms, so no step may change one by more than this.</summary>
    private const double MaxStep = 1.5;

    /// <summary>A gain in log likelihood this small is far inside the parameters' uncertainty.</summary>
    private const double DefaultTolerance = 0.1;

    /// <summary>Armijo's condition: the share of the predicted decrease that a step must achieve.</summary>
    private const double SufficientDecrease = 0.01;

    private const int MaxBacktracks = 4;
    private const double BacktrackFactor = 3;

    /// <summary>
    /// An update with less than this share of the expected curvature would make the matrix nearly singular.
    /// </summary>
    private const double MinCurvatureRatio = 0.02;

    /// <param name="start">The first point.</param>
    /// <param name="objective">The function.</param>
    /// <param name="curvature">A positive definite approximation to its second derivatives.</param>
    /// <param name="tolerance">The search ends when a full step is predicted to gain less than this.</param>
    public static double[] Minimize(
        double[] start,
        Func<double[], ValueAndGradient> objective,
        Func<double[], Matrix> curvature,
        double tolerance = DefaultTolerance
    )
    {
        double[] x = start;
        ValueAndGradient here = objective(x);
        Matrix hessian = curvature(x);
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            double[] uphill = hessian.Solve(here.Gradient);
            double slope = TensorPrimitives.Dot<double>(uphill, here.Gradient);
            if (!(slope / 2 > tolerance))
                break;
            if (LineSearch(objective, x, here.Value, uphill, slope) is not var (next, there))
                break;

            Update(hessian, Difference(next, x), Difference(there.Gradient, here.Gradient));
            x = next;
            here = there;
            if (Restarts.Contains(iteration))
                hessian = curvature(x);
        }
        return x;
    }

    /// <summary>Null if no step along the direction lowers the function enough.</summary>
    private static (double[] Point, ValueAndGradient Result)? LineSearch(
        Func<double[], ValueAndGradient> objective,
        double[] x,
        double value,
        double[] uphill,
        double slope
    )
    {
        double length = Math.Min(1, MaxStep / uphill.Max(Math.Abs));
        for (int attempt = 0; attempt <= MaxBacktracks; attempt++)
        {
            double[] next = new double[x.Length];
            TensorPrimitives.MultiplyAdd(uphill, -length, x, next);
            ValueAndGradient result = objective(next);
            if (result.Value < value - (SufficientDecrease * length * slope))
                return (next, result);
            length /= BacktrackFactor;
        }
        return null;
    }

    private static void Update(Matrix hessian, double[] step, double[] gradientChange)
    {
        double[] predictedChange = hessian.Times(step);
        double observed = TensorPrimitives.Dot<double>(step, gradientChange);
        double expected = TensorPrimitives.Dot<double>(step, predictedChange);
        if (observed < MinCurvatureRatio * expected)
            return;
        hessian.AddOuterProduct(gradientChange, 1 / observed);
        hessian.AddOuterProduct(predictedChange, -1 / expected);
    }

    private static double[] Difference(double[] a, double[] b)
    {
        double[] difference = new double[a.Length];
        TensorPrimitives.Subtract<double>(a, b, difference);
        return difference;
    }
}
