using System.Numerics.Tensors;

namespace UncleVal.Fitting;

/// <summary>Minimises a negative log likelihood by BFGS, started and restarted from its expected curvature.</summary>
internal static class QuasiNewton
{
    private const int MostSteps = 60,
        RestartEvery = 8,
        MostHalvings = 4;

    /// <summary>The parameters are logarithms, so no step is allowed to change one by more than this.</summary>
    private const double LargestStep = 1.5;

    /// <summary>A gain in log likelihood this small is far inside the parameters' uncertainty.</summary>
    private const double Negligible = 0.1;

    public static double[] Minimize(
        double[] start,
        Func<double[], (double Value, double[] Gradient)> objective,
        Func<double[], SymmetricMatrix> curvature
    )
    {
        double[] x = start;
        (double value, double[] gradient) = objective(x);
        SymmetricMatrix hessian = curvature(x);
        for (int step = 1; step <= MostSteps; step++)
        {
            double[] direction = hessian.Solve(gradient);
            double gain = TensorPrimitives.Dot<double>(direction, gradient),
                length = Math.Min(1, LargestStep / direction.Max(Math.Abs));
            if (!(gain > 2 * Negligible))
                break;

            for (int halvings = 0; ; halvings++, length /= 3)
            {
                if (halvings > MostHalvings)
                    return x;
                double[] move = [.. direction.Select(component => -length * component)],
                    next = [.. x.Zip(move, (a, b) => a + b)];
                (double nextValue, double[] nextGradient) = objective(next);
                if (nextValue < value - (0.01 * length * gain))
                {
                    Update(hessian, move, [.. nextGradient.Zip(gradient, (a, b) => a - b)]);
                    (x, value, gradient) = (next, nextValue, nextGradient);
                    break;
                }
            }

            if (step % RestartEvery == 0 && step <= 2 * RestartEvery)
                hessian = curvature(x);
        }
        return x;
    }

    private static void Update(SymmetricMatrix hessian, double[] move, double[] change)
    {
        double[] predicted = hessian.Times(move);
        double observed = TensorPrimitives.Dot<double>(move, change),
            expected = TensorPrimitives.Dot<double>(move, predicted);

        // A move along which the objective hardly curves would leave the matrix nearly singular.
        if (observed < 0.02 * expected)
            return;
        hessian.AddOuterProduct(change, 1 / observed);
        hessian.AddOuterProduct(predicted, -1 / expected);
    }
}
