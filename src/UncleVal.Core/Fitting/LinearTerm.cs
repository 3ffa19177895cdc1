using System.Buffers;
using System.Numerics.Tensors;
using UncleVal.Expressions;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// The default model as a function of its linear term alone, on one set of curves, with the network held fixed.
/// </summary>
internal sealed class LinearTerm
{
    private readonly float[][] variables;
    private readonly float[] floorToNoise,
        scaleOffset,
        floorOffset;

    /// <param name="model">A model of <see cref="ScaleAndFloorForm"/>.</param>
    /// <param name="curves">The curves.</param>
    /// <param name="asScored">Whether the model sees each measurement's own flux, as it will in scoring.</param>
    public LinearTerm(Model model, CurveSet curves, bool asScored = false)
    {
        Curves = curves;
        Expr network = ScaleAndFloorForm.Network(model.Inputs, model.Parameters) ?? Expr.Constant([0, 0]);
        Expr[] formulas =
        [
            ScaleAndFloorForm.Variables(model.Inputs),
            ScaleAndFloorForm.FloorToNoise(model.Inputs),
            network,
        ];
        float[][] columns = asScored ? curves.Score(formulas) : curves.Evaluate(formulas);
        (variables, floorToNoise, scaleOffset, floorOffset) = (columns[..^3], columns[^3], columns[^2], columns[^1]);
    }

    /// <summary>
    /// Given one curve's index and corrected errors, writes the derivative of something by each ln σ, and adds to other
    /// sums.
    /// </summary>
    public delegate void CurveScore(
        int curve,
        ReadOnlySpan<float> sigma,
        ReadOnlySpan<float> floorShare,
        Span<float> byLogSigma,
        Span<double> sums
    );

    public CurveSet Curves { get; }

    /// <summary>A constant that is added to ln B.</summary>
    public float FloorShift { get; set; }

    /// <summary>
    /// The sums over all curves: first the derivatives by the coefficients, then <paramref name="otherSums"/> more.
    /// </summary>
    public double[] Sum(Coefficient[] coefficients, double[] values, int otherSums, CurveScore score)
    {
        double[][] parts = new double[Curves.Blocks.Count][];
        Parallel.For(0, parts.Length, index =>
        {
            Range block = Curves.Blocks[index],
                range = Curves.RangeOf(block);
            (int start, int n) = range.GetOffsetAndLength(Curves.Measurements);
            float[] rented = ArrayPool<float>.Shared.Rent(3 * n);
            Span<float> sigma = rented.AsSpan(0, n),
                floorShare = rented.AsSpan(n, n),
                byLogSigma = rented.AsSpan(2 * n, n);
            Evaluate(coefficients, values, range, sigma, floorShare, scratch: byLogSigma);
            TensorPrimitives.Multiply(sigma, Curves.Err.AsSpan(range), sigma);

            double[] sums = parts[index] = new double[coefficients.Length + otherSums];
            for (int c = block.Start.Value; c < block.End.Value; c++)
            {
                Range local = (Curves.Offsets[c] - start)..(Curves.Offsets[c + 1] - start);
                score(c, sigma[local], floorShare[local], byLogSigma[local], sums.AsSpan(coefficients.Length));
            }

            Span<float> byFloor = floorShare,
                byScale = byLogSigma;
            TensorPrimitives.Multiply(byLogSigma, floorShare, byFloor);
            TensorPrimitives.Subtract(byLogSigma, byFloor, byScale);
            for (int j = 0; j < coefficients.Length; j++)
            {
                sums[j] = TensorPrimitives.Dot(
                    Column(coefficients[j], range, scratch: sigma),
                    coefficients[j].OfFloor ? byFloor : byScale
                );
            }

            ArrayPool<float>.Shared.Return(rented);
        });

        double[] total = new double[coefficients.Length + otherSums];
        foreach (double[] part in parts)
            TensorPrimitives.Add<double>(total, part, total);
        return total;
    }

    /// <summary>
    /// Computes u for a range of measurements, and the floor's share of u², which is d ln u / d ln B.
    /// </summary>
    public void Evaluate(
        Coefficient[] coefficients,
        double[] values,
        Range range,
        Span<float> u,
        Span<float> floorShare,
        Span<float> scratch
    )
    {
        Span<float> scale = u,
            floor = floorShare;
        scaleOffset.AsSpan(range).CopyTo(scale);
        TensorPrimitives.Add(floorOffset.AsSpan(range), FloorShift, floor);
        for (int j = 0; j < coefficients.Length; j++)
        {
            Span<float> sum = coefficients[j].OfFloor ? floor : scale;
            if (values[j] != 0)
            {
                TensorPrimitives.MultiplyAddEstimate(
                    Column(coefficients[j], range, scratch),
                    (float)values[j],
                    sum,
                    sum
                );
            }
        }

        TensorPrimitives.Exp(scale, scale);
        TensorPrimitives.Exp(floor, floor);
        TensorPrimitives.Multiply(floor, floorToNoise.AsSpan(range), floor);
        TensorPrimitives.Multiply(floor, floor, floor);
        TensorPrimitives.MultiplyAddEstimate<float>(scale, scale, floor, u);
        TensorPrimitives.Divide(floor, u, floorShare);
        TensorPrimitives.Sqrt(u, u);
    }

    /// <summary>What a coefficient multiplies, for a range of measurements.</summary>
    public ReadOnlySpan<float> Column(Coefficient coefficient, Range range, Span<float> scratch)
    {
        if (coefficient.Role != Role.Intercept)
            return coefficient.Basis.Of(variables, range, scratch);
        Span<float> ones = scratch[..range.GetOffsetAndLength(Curves.Measurements).Length];
        ones.Fill(1);
        return ones;
    }
}
