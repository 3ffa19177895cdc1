using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace UncleVal.Expressions;

/// <summary>What a formula needs of a vector of floats. The framework's own interface for this is not public.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Max(T a, T b);

    static abstract T Clamp(T value, T low, T high);

    static abstract T Abs(T x);

    static abstract T Sqrt(T x);

    static abstract T Round(T x);

    static abstract T CopySign(T size, T sign);

    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract T IfEqual(T a, T b, T then, T otherwise);

    /// <summary>x·2^k, for a whole k that leaves the result a normal number.</summary>
    static abstract T Scale(T x, T k);

    /// <summary>The whole k for which √½ ≤ x/2^k &lt; √2.</summary>
    static abstract T Exponent(T x);

    /// <summary>x/2^k for that k.</summary>
    static abstract T Mantissa(T x);
}

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use unless the process is configured to.</summary>
internal readonly struct WideLanes(Vector512<float> values) : ILanes<WideLanes>
{
    private readonly Vector512<float> v = values;

    public static int Count => Vector512<float>.Count;

    public static implicit operator WideLanes(float value) => new(Vector512.Create(value));

    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.v + b.v);

    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.v - b.v);

    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.v * b.v);

    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Fma(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Clamp(WideLanes value, WideLanes low, WideLanes high) =>
        new(Vector512.ClampNative(value.v, low.v, high.v));

    public static WideLanes Abs(WideLanes x) => new(Vector512.Abs(x.v));

    public static WideLanes Sqrt(WideLanes x) => new(Vector512.Sqrt(x.v));

    public static WideLanes Round(WideLanes x) => new(Vector512.Round(x.v));

    public static WideLanes CopySign(WideLanes size, WideLanes sign) => new(Vector512.CopySign(size.v, sign.v));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes IfLess(WideLanes a, WideLanes b, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes IfEqual(WideLanes a, WideLanes b, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Scale(WideLanes x, WideLanes k) =>
        new((x.v.AsInt32() + (Vector512.ConvertToInt32Native(k.v) << 23)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Exponent(WideLanes x) => new(Vector512.ConvertToSingle(Power(x)));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Mantissa(WideLanes x) => new((x.v.AsInt32() - (Power(x) << 23)).AsSingle());

    [MethodImpl(AggressiveInlining)]
    private static Vector512<int> Power(WideLanes x) =>
        (x.v.AsInt32() - Vector512.Create(VectorMath.RootHalfBits)) >> 23;
}

/// <summary>The portable path: AVX2, SSE, NEON, or the framework's software vectors.</summary>
internal readonly struct Lanes(Vector<float> values) : ILanes<Lanes>
{
    public readonly Vector<float> V = values;

    public static int Count => Vector<float>.Count;

    public static implicit operator Lanes(float value) => new(new Vector<float>(value));

    public static Lanes operator +(Lanes a, Lanes b) => new(a.V + b.V);

    public static Lanes operator -(Lanes a, Lanes b) => new(a.V - b.V);

    public static Lanes operator *(Lanes a, Lanes b) => new(a.V * b.V);

    public static Lanes operator /(Lanes a, Lanes b) => new(a.V / b.V);

    [MethodImpl(AggressiveInlining)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => new(Vector.MultiplyAddEstimate(a.V, b.V, c.V));

    public static Lanes Max(Lanes a, Lanes b) => new(Vector.MaxNative(a.V, b.V));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Clamp(Lanes value, Lanes low, Lanes high) => new(Vector.ClampNative(value.V, low.V, high.V));

    public static Lanes Abs(Lanes x) => new(Vector.Abs(x.V));

    public static Lanes Sqrt(Lanes x) => new(Vector.SquareRoot(x.V));

    public static Lanes Round(Lanes x) => new(Vector.Round(x.V));

    public static Lanes CopySign(Lanes size, Lanes sign) => new(Vector.CopySign(size.V, sign.V));

    [MethodImpl(AggressiveInlining)]
    public static Lanes IfLess(Lanes a, Lanes b, Lanes then, Lanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a.V, b.V), then.V, otherwise.V));

    [MethodImpl(AggressiveInlining)]
    public static Lanes IfEqual(Lanes a, Lanes b, Lanes then, Lanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.Equals(a.V, b.V), then.V, otherwise.V));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Scale(Lanes x, Lanes k) =>
        new(Vector.AsVectorSingle(Bits(x) + (Vector.ConvertToInt32Native(k.V) << 23)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Exponent(Lanes x) => new(Vector.ConvertToSingle(Power(x)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Mantissa(Lanes x) => new(Vector.AsVectorSingle(Bits(x) - (Power(x) << 23)));

    private static Vector<int> Bits(Lanes x) => Vector.AsVectorInt32(x.V);

    [MethodImpl(AggressiveInlining)]
    private static Vector<int> Power(Lanes x) => (Bits(x) - new Vector<int>(VectorMath.RootHalfBits)) >> 23;
}
