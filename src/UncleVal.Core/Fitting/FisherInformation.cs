using System.Numerics.Tensors;
using UncleVal.Algebra;
using UncleVal.Models;
using UncleVal.Splits;

namespace UncleVal.Fitting;

/// <summary>
/// The expected curvature of the negative log likelihood in the linear term's coefficients: 2·ΣJJᵀ, where J holds the
/// derivatives of ln u. It only steers the search, so it is taken from a weighted sample of the curves.
/// </summary>
internal sealed class FisherInformation
{
    private const int MaxMeasurementsPerCurve = 8;

    /// <summary>
    /// The few bright curves carry all that is known of the floor, so each class of brightness gets this many places.
    /// </summary>
    private const int CurvesPerClass = 800;

    private readonly LinearDesign sample;
    private readonly SampledCurve[] sampled;

    public FisherInformation(Model model, CurveSet curves)
    {
        int[] classes = [.. Enumerable.Range(0, curves.Curves.Count).Select(c => ClassOf(curves.SignalToNoise(c)))];
        Dictionary<int, int> strides = classes
            .CountBy(brightness => brightness)
            .ToDictionary(entry => entry.Key, entry => 1 + (entry.Value / CurvesPerClass));
        int[] chosen =
        [
            .. Enumerable.Range(0, classes.Length).Where(c => new ObjectKey(c).Fingerprint % strides[classes[c]] == 0),
        ];
        sampled =
        [
            .. chosen.Select(c => new SampledCurve(strides[classes[c]], curves.Curves[c].Count, curves.Brightness(c))),
        ];
        var thinned = chosen.Select(c => CurveSample.Thinned(curves.Curves[c], MaxMeasurementsPerCurve));
        sample = new LinearDesign(model, new CurveSet([.. thinned], model.Spec.Bands, curves.StandIn));
    }

    /// <param name="term">The coefficients, and where to take the derivatives.</param>
    /// <param name="noise">Says how much of a change in u each curve's own scale would absorb.</param>
    public Matrix Of(LinearTerm term, NoiseModel noise)
    {
        var blocks = new Matrix[sample.Curves.Blocks.Count];
        Parallel.For(0, blocks.Length, i => blocks[i] = Products(Jacobian(term, noise, sample.Curves.Blocks[i])));
        var total = new Matrix(term.Values.Length);
        foreach (Matrix block in blocks)
            total.Add(block, factor: 2);
        return total;
    }

    /// <summary>Seven classes, from a signal-to-noise ratio of 1 or less to one of 10,000 or more.</summary>
    private static int ClassOf(float signalToNoise) =>
        signalToNoise > 1 ? (int)(1.5 * Math.Log10(Math.Min(signalToNoise, 1e4))) : 0;

    private static Matrix Products(float[][] columns)
    {
        var products = new Matrix(columns.Length);
        for (int row = 0; row < columns.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                products.SetSymmetric(row, column, TensorPrimitives.Dot<float>(columns[row], columns[column]));
        }
        return products;
    }

    private float[][] Jacobian(LinearTerm term, NoiseModel noise, Range block)
    {
        CurveSet curves = sample.Curves;
        Range range = curves.RangeOf(block);
        (int start, int count) = range.GetOffsetAndLength(curves.Measurements);
        float[] scaleShare = new float[count];
        float[] floorShare = new float[count];
        float[] scratch = new float[count];
        sample.Evaluate(term, range, scaleShare, floorShare, scratch);
        TensorPrimitives.Subtract(1, floorShare, scaleShare);

        (int firstCurve, int curveCount) = block.GetOffsetAndLength(curves.Curves.Count);
        float[] weights = new float[curveCount];
        float[] absorbed = new float[curveCount];
        for (int k = 0; k < curveCount; k++)
        {
            SampledCurve curve = sampled[firstCurve + k];
            int kept = curves.Curves[firstCurve + k].Count;
            weights[k] = MathF.Sqrt((float)curve.Represents * (curve.Length - 1) / kept);
            absorbed[k] = (float)(1 - (1 / Math.Sqrt(1 + ((curve.Length - 1) / noise.Dof(curve.Brightness))))) / kept;
        }

        float[][] columns = new float[term.Values.Length][];
        foreach ((int j, Coefficient coefficient) in term.Coefficients.Index())
        {
            float[] column = columns[j] = new float[count];
            float[] share = coefficient.OfFloor ? floorShare : scaleShare;
            TensorPrimitives.Multiply(sample.Column(coefficient, range, scratch), share, column);
            for (int k = 0; k < curveCount; k++)
            {
                // A curve's own scale absorbs part of whatever changes all of its errors alike.
                Span<float> own = column.AsSpan(
                    curves.Offsets[firstCurve + k] - start,
                    curves.Curves[firstCurve + k].Count
                );
                float common = 0;
                foreach (float value in own)
                    common += absorbed[k] * value;
                foreach (ref float value in own)
                    value = weights[k] * (value - common);
            }
        }
        return columns;
    }

    /// <summary>A curve of the sample: how many curves it stands for, and its length before it was thinned.</summary>
    private readonly record struct SampledCurve(int Represents, int Length, float Brightness);
}
