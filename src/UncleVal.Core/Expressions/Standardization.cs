using System.Runtime.CompilerServices;

namespace UncleVal.Expressions;

/// <summary>
/// The steps that every feature goes through, as one instruction: scale, fill, clamp, and scale again.
/// </summary>
internal sealed record Standardization(
    float Factor,
    float Offset,
    float Missing,
    float Low,
    float High,
    float Gain,
    float Shift
)
{
    /// <summary>
    /// Null unless the formula is those steps with constant operands. <paramref name="source"/> is what they act on.
    /// </summary>
    public static Standardization? Match(Expr formula, out Expr source)
    {
        source = formula;
        if (
            Peel(ref source, Op.MultiplyAdd) is not [float gain, float shift]
            || Peel(ref source, Op.Clamp) is not [float low, float high]
            || Peel(ref source, Op.Fill) is not [float missing]
        )
        {
            return null;
        }
        float[] scale = Peel(ref source, Op.MultiplyAdd) ?? [1, float.NegativeZero];
        return new Standardization(scale[0], scale[1], missing, low, high, gain, shift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Apply<T>(T x)
        where T : unmanaged, ILanes<T> =>
        T.Fma(T.Clamp(VectorMath.Fill<T>(T.Fma(x, Factor, Offset), Missing), Low, High), Gain, Shift);

    private static float[]? Peel(ref Expr formula, Op op)
    {
        if (formula.Op != op || formula.Width != 1 || formula.Args.Skip(1).Any(arg => arg.Op != Op.Constant))
            return null;
        float[] operands = [.. formula.Args.Skip(1).Select(arg => arg.Values[0])];
        formula = formula.Args[0];
        return operands;
    }
}
