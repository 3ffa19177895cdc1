using System.Numerics;
using System.Runtime.CompilerServices;
using V = System.Numerics.Vector<float>;

namespace UncleVal.Expressions;

/// <summary>
/// Elementary functions, good to a few parts in 10⁷. They stay in single precision and have no branches, where the
/// framework's widen to double or fall back to scalar code when one lane is out of range.
/// </summary>
internal static class VectorMath
{
    private const float Ln2 = 0.69314718f;

    /// <summary>Arguments are limited to ±87, so the result neither overflows nor becomes subnormal. NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Exp(V x)
    {
        // e^x = 2^k · e^r with |r| ≤ ln2/2. ln 2 is split in two so that k·ln 2 is exact.
        V limited = Vector.ClampNative(x, new V(-87), new V(87));
        V k = Vector.Round(limited * (1 / Ln2));
        V r = Fma(k, new V(2.1219444e-4f), Fma(k, new V(-0.693359375f), limited));
        V series = Fma(Fma(Fma(Fma(r, new V(1f / 720), new V(1f / 120)), r, new V(1f / 24)), r, new V(1f / 6)), r, new V(0.5f));
        V power = Vector.AsVectorSingle(Vector.AsVectorInt32(Fma(Fma(series, r, V.One), r, V.One)) + (Vector.ConvertToInt32Native(k) << 23));
        return Vector.ConditionalSelect(Vector.IsNaN(x), x, power);
    }

    /// <summary>NaN unless the argument is positive and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Log(V x)
    {
        // x = 2^k · m with √½ ≤ m < √2, and ln m = 2·atanh(s) for s = (m − 1)/(m + 1).
        Vector<int> bits = Vector.AsVectorInt32(x), k = (bits - new Vector<int>(0x3f3504f3)) >> 23;
        V m = Vector.AsVectorSingle(bits - (k << 23)), s = (m - V.One) / (m + V.One), t = s * s;
        V series = Fma(Fma(Fma(Fma(t, new V(2f / 9), new V(2f / 7)), t, new V(2f / 5)), t, new V(2f / 3)), t, new V(2));
        V log = Fma(Vector.ConvertToSingle(k), new V(Ln2), series * s);
        return Vector.ConditionalSelect(Vector.GreaterThan(x, V.Zero) & Vector.LessThan(x, new V(float.PositiveInfinity)), log, new V(float.NaN));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Asinh(V x) => Vector.CopySign(Log(Vector.Abs(x) + Vector.SquareRoot(Fma(x, x, V.One))), x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Softplus(V x) => Vector.MaxNative(x, V.Zero) + Log(V.One + Exp(-Vector.Abs(x)));

    /// <summary>x·Φ(x), with the error function of Abramowitz and Stegun's formula 7.1.26.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Gelu(V x)
    {
        V z = Vector.Abs(x) * 0.70710678f, t = V.One / Fma(z, new V(0.3275911f), V.One);
        V series = Fma(Fma(Fma(t, new V(1.061405429f), new V(-1.453152027f)), t, new V(1.421413741f)), t, new V(-0.284496736f));
        V tail = Fma(series, t, new V(0.254829592f)) * t * Exp(Vector.MaxNative(-z * z, new V(-40))) * 0.5f;
        return x * Vector.ConditionalSelect(Vector.LessThan(x, V.Zero), tail, V.One - tail);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Fma(V a, V b, V c) => Vector.MultiplyAddEstimate(a, b, c);
}
