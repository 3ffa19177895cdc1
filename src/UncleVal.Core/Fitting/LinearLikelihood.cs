using System.Buffers;
using System.Numerics.Tensors;

namespace UncleVal.Fitting;

/// <summary>The negative log likelihood of a set of curves, with its derivatives.</summary>
/// <param name="Value">The negative log likelihood.</param>
/// <param name="ByCoefficient">Its derivative by each coefficient of the linear term.</param>
/// <param name="ByShape">Its derivative by each of the noise's <see cref="NoiseModel.Logarithms"/>.</param>
internal sealed record LinearLikelihood(double Value, double[] ByCoefficient, double[] ByShape)
{
    public static LinearLikelihood Of(LinearDesign design, LinearTerm term, NoiseModel noise)
    {
        // The blocks are added in order, so the sums do not depend on the number of threads.
        var blocks = new LinearLikelihood[design.Curves.Blocks.Count];
        Parallel.For(0, blocks.Length, i => blocks[i] = OfBlock(design, term, noise, design.Curves.Blocks[i]));

        double[] byCoefficient = new double[term.Values.Length];
        double[] byShape = new double[NoiseModel.ShapeCount];
        foreach (LinearLikelihood block in blocks)
        {
            TensorPrimitives.Add<double>(byCoefficient, block.ByCoefficient, byCoefficient);
            TensorPrimitives.Add<double>(byShape, block.ByShape, byShape);
        }
        return new LinearLikelihood(blocks.Sum(block => block.Value), byCoefficient, byShape);
    }

    private static LinearLikelihood OfBlock(LinearDesign design, LinearTerm term, NoiseModel noise, Range block)
    {
        CurveSet curves = design.Curves;
        Range range = curves.RangeOf(block);
        (int start, int count) = range.GetOffsetAndLength(curves.Measurements);
        float[] rented = ArrayPool<float>.Shared.Rent(4 * count);
        Span<float> sigma = rented.AsSpan(0, count);
        Span<float> floorShare = rented.AsSpan(count, count);
        Span<float> byLogSigma = rented.AsSpan(2 * count, count);
        Span<float> scratch = rented.AsSpan(3 * count, count);
        design.Evaluate(term, range, sigma, floorShare, scratch);
        TensorPrimitives.Multiply(sigma, curves.Err.AsSpan(range), sigma);

        double value = 0;
        double[] byShape = new double[NoiseModel.ShapeCount];
        for (int c = block.Start.Value; c < block.End.Value; c++)
        {
            Range local = (curves.Offsets[c] - start)..(curves.Offsets[c + 1] - start);
            ReadOnlySpan<float> residual = curves.Residual.AsSpan(curves.RangeOf(c));
            value += noise.Loss(residual, sigma[local], curves.Brightness(c), byLogSigma[local], byShape);
        }

        // The chain rule divides the derivative by ln σ between ln B and ln A, by their shares of u².
        Span<float> byLogFloor = floorShare;
        Span<float> byLogScale = byLogSigma;
        TensorPrimitives.Multiply(byLogSigma, floorShare, byLogFloor);
        TensorPrimitives.Subtract(byLogSigma, byLogFloor, byLogScale);
        double[] byCoefficient = new double[term.Values.Length];
        for (int j = 0; j < byCoefficient.Length; j++)
        {
            Coefficient coefficient = term.Coefficients[j];
            ReadOnlySpan<float> column = design.Column(coefficient, range, scratch);
            byCoefficient[j] = TensorPrimitives.Dot(column, coefficient.OfFloor ? byLogFloor : byLogScale);
        }

        ArrayPool<float>.Shared.Return(rented);
        return new LinearLikelihood(value, byCoefficient, byShape);
    }
}
