using System.Numerics.Tensors;
using UncleVal.Models;
using UncleVal.Splits;

namespace UncleVal.Fitting;

/// <summary>
/// ΣJJᵀ over a set's measurements, J being the derivatives of ln u by the linear term's coefficients, from a weighted
/// sample.
/// </summary>
internal sealed class Information
{
    private const int MostPerCurve = 8,
        CurvesOfEachKind = 800;

    private readonly LinearTerm sample;
    private readonly (double Weight, int Count, float Brightness)[] stands;

    public Information(Model model, CurveSet curves)
    {
        // The few bright curves carry all that is known of the floor, so each range of signal-to-noise gets as many
        // places.
        int[] kinds =
        [
            .. Enumerable
                .Range(0, curves.Curves.Count)
                .Select(curves.SignalToNoise)
                .Select(s => s > 1 ? (int)(1.5 * Math.Log10(Math.Min(s, 1e4))) : 0),
        ];
        Dictionary<int, int> strides = kinds
            .CountBy(kind => kind)
            .ToDictionary(kind => kind.Key, kind => 1 + (kind.Value / CurvesOfEachKind));
        int[] chosen =
        [
            .. Enumerable.Range(0, kinds.Length).Where(c => new ObjectKey(c).Fingerprint % strides[kinds[c]] == 0),
        ];
        stands = [.. chosen.Select(c => ((double)strides[kinds[c]], curves.Curves[c].Count, curves.Brightness(c)))];
        sample = new LinearTerm(
            model,
            new CurveSet([.. chosen.Select(c => CurveSample.Thinned(curves.Curves[c], MostPerCurve))], model.Spec.Bands)
        );
    }

    /// <summary>A constant that is added to ln B.</summary>
    public float FloorShift
    {
        get => sample.FloorShift;
        set => sample.FloorShift = value;
    }

    /// <param name="coefficients">The rows and columns.</param>
    /// <param name="values">Where to take the derivatives.</param>
    /// <param name="factor">Multiplies the sum.</param>
    /// <param name="noise">The part that each curve's own scale absorbs is left out.</param>
    /// <param name="size">The matrix's size, which may leave room for other parameters.</param>
    public SymmetricMatrix Matrix(
        Coefficient[] coefficients,
        double[] values,
        double factor,
        NoiseModel noise,
        int size
    )
    {
        var parts = new SymmetricMatrix[sample.Curves.Blocks.Count];
        Parallel.For(0, parts.Length, index =>
        {
            float[][] jacobian = Jacobian(coefficients, values, sample.Curves.Blocks[index], factor, noise);
            parts[index] = new SymmetricMatrix(jacobian.Length);
            for (int row = 0; row < jacobian.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                    parts[index][row, column] = TensorPrimitives.Dot<float>(jacobian[row], jacobian[column]);
            }
        });

        var matrix = new SymmetricMatrix(size);
        Array.ForEach(parts, matrix.Add);
        return matrix;
    }

    private float[][] Jacobian(
        Coefficient[] coefficients,
        double[] values,
        Range block,
        double factor,
        NoiseModel noise
    )
    {
        CurveSet curves = sample.Curves;
        Range range = curves.RangeOf(block);
        (int start, int n) = range.GetOffsetAndLength(curves.Measurements);
        float[] scaleShare = new float[n],
            floorShare = new float[n],
            scratch = new float[n];
        sample.Evaluate(coefficients, values, range, scaleShare, floorShare, scratch);
        TensorPrimitives.Subtract(1, floorShare, scaleShare);

        (int Start, int End, float Root, float Absorbed)[] parts =
        [
            .. Enumerable
                .Range(block.Start.Value, block.End.Value - block.Start.Value)
                .Select(c =>
                    (
                        curves.Offsets[c] - start,
                        curves.Offsets[c + 1] - start,
                        (float)Math.Sqrt(factor * stands[c].Weight * (stands[c].Count - 1) / curves.Curves[c].Count),
                        (float)(
                            (1 - (1 / Math.Sqrt(1 + ((stands[c].Count - 1) / noise.Dof(stands[c].Brightness)))))
                            / curves.Curves[c].Count
                        )
                    )
                ),
        ];
        return
        [
            .. coefficients.Select(coefficient =>
            {
                float[] column = new float[n];
                TensorPrimitives.Multiply(
                    sample.Column(coefficient, range, scratch),
                    coefficient.OfFloor ? floorShare : scaleShare,
                    column
                );
                foreach ((int first, int end, float root, float absorbed) in parts)
                {
                    float sum = 0;
                    for (int i = first; i < end; i++)
                        sum += column[i];
                    for (int i = first; i < end; i++)
                        column[i] = root * (column[i] - (absorbed * sum));
                }
                return column;
            }),
        ];
    }
}
