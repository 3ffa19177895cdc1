using System.Buffers;
using System.Numerics.Tensors;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// Fits the default model's linear term, and the shape of the noise, by maximum posterior. The prior draws every slope
/// and every band's offset towards zero, so a small catalog gets one scale and one floor, and more only as its data allow.
/// </summary>
internal sealed class LinearFit
{
    private const int ShapeCount = 3;

    private readonly CurveSet curves;
    private readonly LinearTerm term;
    private readonly bool fitsShape;
    private readonly double[] priorMean, priorSpread;

    private LinearFit(Model model, CurveSet curves, bool fitsShape)
    {
        (this.curves, term, this.fitsShape) = (curves, new LinearTerm(model, curves.Evaluate), fitsShape);
        priorMean = [.. new double[2 * term.Width], .. Logarithms(new NoiseModel(0.02, 0.002, 100))];
        priorSpread = [.. term.ByRole(scale: (0.05, 0.15, 3), floor: (0.3, 0.3, 1.5)), 2, 2, 2];
    }

    /// <summary>Updates the model, starting from its present coefficients, and returns the noise's shape.</summary>
    public static NoiseModel Run(Model model, CurveSet curves, NoiseModel noise, bool fitsShape = true)
    {
        var fit = new LinearFit(model, curves, fitsShape);
        double[] best = QuasiNewton.Minimize([.. fit.term.Coefficients, .. Logarithms(noise)], fit.Objective, fit.Curvature);
        fit.term.Coefficients = best;
        return NoiseOf(best);
    }

    private static double[] Logarithms(NoiseModel noise) => [Math.Log(noise.Wide), Math.Log(noise.Outlying), Math.Log(noise.CurveDof)];

    private static NoiseModel NoiseOf(double[] x) => new(Math.Exp(x[^3]), Math.Exp(x[^2]), Math.Exp(x[^1]));

    private (double, double[]) Objective(double[] x)
    {
        var parts = new (double Value, double[] Gradient)[curves.Blocks.Count];
        Parallel.For(0, parts.Length, block => parts[block] = BlockObjective(x, curves.Blocks[block]));

        double value = parts.Sum(part => part.Value);
        double[] gradient = new double[x.Length];
        foreach ((_, double[] part) in parts)
            TensorPrimitives.Add<double>(gradient, part, gradient);
        for (int j = 0; j < x.Length; j++)
        {
            double pull = (x[j] - priorMean[j]) / priorSpread[j];
            value += pull * pull / 2;
            gradient[j] += pull / priorSpread[j];
        }
        if (!fitsShape)
            gradient.AsSpan(^ShapeCount..).Clear();
        return (value, gradient);
    }

    private (double, double[]) BlockObjective(double[] x, Range block)
    {
        Range range = curves.RangeOf(block);
        (int start, int length) = range.GetOffsetAndLength(curves.Measurements);
        float[] rented = ArrayPool<float>.Shared.Rent(3 * length);
        Span<float> sigma = rented.AsSpan(0, length), floorShare = rented.AsSpan(length, length), byLogU = rented.AsSpan(2 * length, length);
        term.Evaluate(x, range, sigma, floorShare);
        TensorPrimitives.Multiply(sigma, curves.Err.AsSpan(range), sigma);

        NoiseModel noise = NoiseOf(x);
        double value = 0;
        double[] gradient = new double[x.Length];
        for (int c = block.Start.Value; c < block.End.Value; c++)
        {
            Range local = (curves.Offsets[c] - start)..(curves.Offsets[c + 1] - start);
            value += noise.Loss(curves.Residual.AsSpan(curves.RangeOf(c)), sigma[local], byLogU[local], gradient.AsSpan(^ShapeCount..));
        }
        term.AddGradient(range, byLogU, floorShare, gradient);
        ArrayPool<float>.Shared.Return(rented);
        return (value, gradient);
    }

    private SymmetricMatrix Curvature(double[] x)
    {
        NoiseModel noise = NoiseOf(x);
        var matrix = new SymmetricMatrix(x.Length);
        term.AddInformation(matrix, curves, x, factor: 2, noise.CurveDof);

        // Rough figures for the shape, which BFGS soon corrects.
        int shape = x.Length - ShapeCount;
        double count = curves.Measurements / (1 + noise.Wide + noise.Outlying), dof = (double)curves.Measurements / Math.Max(1, curves.Curves.Count);
        matrix[shape, shape] = 0.1 * count * noise.Wide;
        matrix[shape + 1, shape + 1] = 0.5 * count * noise.Outlying;
        matrix[shape + 2, shape + 2] = 0.5 * curves.Curves.Count * Math.Pow(dof / (noise.CurveDof + dof), 2);
        for (int j = 0; j < x.Length; j++)
            matrix[j, j] += 1 / (priorSpread[j] * priorSpread[j]);
        return matrix;
    }
}
