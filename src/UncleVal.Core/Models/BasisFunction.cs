using System.Numerics.Tensors;
using UncleVal.Expressions;

namespace UncleVal.Models;

/// <summary>
/// Something that the default model's linear term is linear in: one of its variables x, or the hinge max(x, knot),
/// perhaps times a second variable. The variables are numbered as in <see cref="ScaleAndFloorForm.Variables"/>.
/// </summary>
internal readonly record struct BasisFunction(int First, int? Second = null, float? Knot = null)
{
    public Expr Of(Expr variables)
    {
        Expr first = Knot is { } knot ? variables[First].Max(knot) : variables[First];
        return Second is { } second ? first * variables[second] : first;
    }

    /// <summary>The same for a range of measurements. The result may be <paramref name="scratch"/>.</summary>
    public ReadOnlySpan<float> Of(float[][] variables, Range range, Span<float> scratch)
    {
        ReadOnlySpan<float> values = variables[First].AsSpan(range);
        if (Knot is { } knot)
        {
            TensorPrimitives.Max(values, knot, scratch);
            values = scratch[..values.Length];
        }
        if (Second is { } second)
        {
            TensorPrimitives.Multiply(values, variables[second].AsSpan(range), scratch);
            values = scratch[..values.Length];
        }
        return values;
    }
}
