using System.Numerics.Tensors;
using UncleVal.Expressions;
using UncleVal.Models;

namespace UncleVal.Fitting;

/// <summary>
/// The design matrix of the default model's linear term on one set of curves, as training sees them. Its columns are
/// computed when they are asked for. The model's network, if it has one, is a fixed offset.
/// </summary>
internal sealed class LinearDesign
{
    private readonly float[][] variables;
    private readonly float[] floorToNoise;
    private readonly float[] scaleOffset;
    private readonly float[] floorOffset;

    /// <param name="model">A model of <see cref="ScaleAndFloorForm"/>. Its own linear term is not used.</param>
    /// <param name="curves">The curves.</param>
    public LinearDesign(Model model, CurveSet curves)
    {
        Curves = curves;
        Expr network = ScaleAndFloorForm.Network(model.Inputs, model.Parameters) ?? Expr.Constant([0, 0]);
        Expr variableFormulas = ScaleAndFloorForm.Variables(model.Inputs);
        float[][] columns = curves.Evaluate(variableFormulas, ScaleAndFloorForm.FloorToNoise(model.Inputs), network);
        int count = variableFormulas.Width;
        variables = columns[..count];
        floorToNoise = columns[count];
        scaleOffset = columns[count + 1];
        floorOffset = columns[count + 2];
    }

    public CurveSet Curves { get; }

    /// <summary>
    /// Computes u for a range of measurements, and the floor's share of u², which is d ln u / d ln B.
    /// </summary>
    public void Evaluate(LinearTerm term, Range range, Span<float> u, Span<float> floorShare, Span<float> scratch)
    {
        Span<float> scale = u;
        Span<float> floor = floorShare;
        scaleOffset.AsSpan(range).CopyTo(scale);
        floorOffset.AsSpan(range).CopyTo(floor);
        for (int j = 0; j < term.Values.Length; j++)
        {
            Coefficient coefficient = term.Coefficients[j];
            Span<float> sum = coefficient.OfFloor ? floor : scale;
            float value = (float)term.Values[j];
            if (value != 0)
                TensorPrimitives.MultiplyAddEstimate(Column(coefficient, range, scratch), value, sum, sum);
        }

        TensorPrimitives.Exp(scale, scale);
        if (!term.HasFloor)
        {
            floorShare.Clear();
            return;
        }
        TensorPrimitives.Exp(floor, floor);
        TensorPrimitives.Multiply(floor, floorToNoise.AsSpan(range), floor);
        TensorPrimitives.Multiply(floor, floor, floor);
        TensorPrimitives.MultiplyAddEstimate<float>(scale, scale, floor, u);
        TensorPrimitives.Divide(floor, u, floorShare);
        TensorPrimitives.Sqrt(u, u);
    }

    /// <summary>
    /// What a coefficient multiplies, for a range of measurements. The result may be the scratch space.
    /// </summary>
    public ReadOnlySpan<float> Column(Coefficient coefficient, Range range, Span<float> scratch)
    {
        if (coefficient.Kind != CoefficientKind.Intercept)
            return coefficient.Basis.Of(variables, range, scratch);
        Span<float> ones = scratch[..range.GetOffsetAndLength(Curves.Measurements).Length];
        ones.Fill(1);
        return ones;
    }
}
