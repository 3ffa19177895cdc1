using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UncleVal.Periods;

/// <summary>One complex number in each lane of a vector.</summary>
internal readonly record struct ComplexLanes(Vector<float> Re, Vector<float> Im)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, float factor) => new(a.Re * factor, a.Im * factor);

    /// <summary>Each lane times cos + i·sin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Turned(float cos, float sin) =>
        new(Vector.MultiplyAddEstimate(Re, new(cos), Im * -sin), Vector.MultiplyAddEstimate(Im, new(cos), Re * sin));
}

/// <summary>
/// The fast Fourier transform Σ xⱼ·exp(2πi·jk/n) of as many sequences at once as a vector has lanes. The libraries
/// for .NET transform one sequence at a time in scalar code, which is many times slower.
/// </summary>
internal sealed class LaneFft
{
    private static readonly ConcurrentDictionary<int, LaneFft> Plans = new();
    private readonly (float Cos, float Sin)[] roots;
    private readonly int[] places;

    private LaneFft(int length)
    {
        roots = new (float, float)[length];
        places = new int[length];
        for (int k = 0; k < length; k++)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * k / length);
            roots[k] = ((float)cos, (float)sin);
            places[k] = (places[k / 4] / 4) + (k % 4 * (length / 4));
        }
    }

    /// <summary>Where <see cref="Transform"/> leaves each term: at its index with the base-4 digits reversed.</summary>
    public ReadOnlySpan<int> Places => places;

    /// <summary>The shared plan for a length, which must be a power of four.</summary>
    public static LaneFft OfLength(int length) => Plans.GetOrAdd(length, static length => new LaneFft(length));

    /// <summary>Transforms in place, by decimation in frequency with radix four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(Span<ComplexLanes> values)
    {
        int length = roots.Length;
        ref ComplexLanes first = ref MemoryMarshal.GetReference(values[..length]);
        for (int quarter = length / 4, stride = 1; quarter > 0; quarter /= 4, stride *= 4)
        {
            for (int start = 0; start < length; start += 4 * quarter)
            {
                for (int j = 0; j < quarter; j++)
                {
                    ref ComplexLanes a = ref Unsafe.Add(ref first, start + j);
                    ref ComplexLanes b = ref Unsafe.Add(ref a, quarter);
                    ref ComplexLanes c = ref Unsafe.Add(ref b, quarter);
                    ref ComplexLanes d = ref Unsafe.Add(ref c, quarter);
                    ComplexLanes evenSum = a + c;
                    ComplexLanes evenDifference = a - c;
                    ComplexLanes oddSum = b + d;
                    ComplexLanes oddDifferenceTimesI = new(d.Im - b.Im, b.Re - d.Re);
                    int root = j * stride;
                    a = evenSum + oddSum;
                    b = (evenDifference + oddDifferenceTimesI).Turned(roots[root].Cos, roots[root].Sin);
                    c = (evenSum - oddSum).Turned(roots[2 * root].Cos, roots[2 * root].Sin);
                    d = (evenDifference - oddDifferenceTimesI).Turned(roots[3 * root].Cos, roots[3 * root].Sin);
                }
            }
        }
    }
}
