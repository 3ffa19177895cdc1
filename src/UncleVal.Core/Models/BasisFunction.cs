using System.Numerics.Tensors;
using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>
/// Something that the default model's linear term is linear in: one of its variables, the product of two, or the hinge
/// max(x, knot). The variables are numbered as in <see cref="ScaleAndFloorForm.Variables"/>.
/// </summary>
internal readonly record struct BasisFunction(int First, int? Second = null, float? Knot = null)
{
    public Expr Of(Expr variables) =>
        Second is { } second ? variables[First] * variables[second]
        : Knot is { } knot ? variables[First].Max(knot)
        : variables[First];

    /// <summary>The same for a range of measurements. The result may be <paramref name="scratch"/>.</summary>
    public ReadOnlySpan<float> Of(float[][] variables, Range range, Span<float> scratch)
    {
        ReadOnlySpan<float> first = variables[First].AsSpan(range);
        if (Second is { } second)
            TensorPrimitives.Multiply(first, variables[second].AsSpan(range), scratch);
        else if (Knot is { } knot)
            TensorPrimitives.Max(first, knot, scratch);
        else
            return first;
        return scratch[..first.Length];
    }
}
