using System.Numerics;
using System.Runtime.CompilerServices;

namespace UncleVal.Expressions;

/// <summary>
/// Elementary functions, good to a few parts in 10⁷. They stay in single precision and have no branches, where the
/// framework's widen to double or fall back to scalar code when one lane is out of range.
/// </summary>
internal static class VectorMath
{
    /// <summary>The bits of the float √½.</summary>
    public const int RootHalfBits = 0x3f3504f3;

    private const float Ln2 = 0.69314718f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x) => Exp(new Lanes(x)).V;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x) => Log(new Lanes(x)).V;

    /// <summary>
    /// Arguments are limited to ±87, so the result neither overflows nor becomes subnormal. NaN stays NaN.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // e^x = 2^k · e^r with |r| ≤ ln2/2. ln 2 is split in two so that k·ln 2 is exact.
        T limited = T.Clamp(x, -87f, 87f);
        T k = T.Round(limited * (1 / Ln2));
        T r = T.Fma(k, 2.1219444e-4f, T.Fma(k, -0.693359375f, limited));
        T series = T.Fma(T.Fma(T.Fma(T.Fma(r, 1f / 720, 1f / 120), r, 1f / 24), r, 1f / 6), r, 0.5f);
        return T.IfEqual(x, x, T.Scale(T.Fma(T.Fma(series, r, 1f), r, 1f), k), x);
    }

    /// <summary>NaN unless the argument is positive and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // x = 2^k · m with √½ ≤ m < √2, and ln m = 2·atanh(s) for s = (m − 1)/(m + 1).
        T m = T.Mantissa(x);
        T s = (m - 1f) / (m + 1f);
        T t = s * s;
        T series = T.Fma(T.Fma(T.Fma(T.Fma(t, 2f / 9, 2f / 7), t, 2f / 5), t, 2f / 3), t, 2f);
        T log = T.Fma(T.Exponent(x), Ln2, series * s);
        return T.IfLess(0f, x, T.IfLess(x, float.PositiveInfinity, log, float.NaN), float.NaN);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Asinh<T>(T x)
        where T : unmanaged, ILanes<T> => T.CopySign(Log(T.Abs(x) + T.Sqrt(T.Fma(x, x, 1f))), x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Softplus<T>(T x)
        where T : unmanaged, ILanes<T> => T.Max(x, 0f) + Log(Exp(T.Abs(x) * -1f) + 1f);

    /// <summary>x·Φ(x), with the error function of Abramowitz and Stegun's formula 7.1.26.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Gelu<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T one = 1f;
        T z = T.Abs(x) * 0.70710678f;
        T t = one / T.Fma(z, 0.3275911f, one);
        T series = T.Fma(T.Fma(T.Fma(t, 1.061405429f, -1.453152027f), t, 1.421413741f), t, -0.284496736f);
        T tail = T.Fma(series, t, 0.254829592f) * t * Exp(T.Max(z * -1f * z, -40f)) * 0.5f;
        return x * T.IfLess(x, 0f, tail, one - tail);
    }

    /// <summary>Replaces what is NaN or infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Fill<T>(T x, T replacement)
        where T : unmanaged, ILanes<T> => T.IfLess(T.Abs(x), float.PositiveInfinity, x, replacement);
}
