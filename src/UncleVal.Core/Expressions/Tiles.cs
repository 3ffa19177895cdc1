using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace UncleVal.Expressions;

/// <summary>
/// Moves the first few values of a tile. A light curve is about one tile long, so a call to copy it costs more than the
/// copy.
/// </summary>
internal static unsafe class Tiles
{
    private const int Half = VectorProgram.Tile / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Load(float* source, float* tile, int count)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskLoad(source, Below(count), default).Store(tile);
            Avx512F.MaskLoad(source + Half, Below(count - Half), default).Store(tile + Half);
        }
        else if (Avx.IsSupported)
        {
            for (int i = 0; i < count; i += Vector256<float>.Count)
            {
                Avx.MaskLoad(
                        source + i,
                        Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(count - i)).AsSingle()
                    )
                    .Store(tile + i);
            }
        }
        else
        {
            Unsafe.CopyBlockUnaligned(tile, source, (uint)count * sizeof(float));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(float* tile, float* target, int count)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(target, Below(count), Vector512.Load(tile));
            Avx512F.MaskStore(target + Half, Below(count - Half), Vector512.Load(tile + Half));
        }
        else
        {
            Unsafe.CopyBlockUnaligned(target, tile, (uint)count * sizeof(float));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fill(float* tile, float value)
    {
        Vector512.Create(value).Store(tile);
        Vector512.Create(value).Store(tile + Half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountNaN(float* tile, int count)
    {
        ulong bits =
            Vector512.IsNaN(Vector512.Load(tile)).ExtractMostSignificantBits()
            | (Vector512.IsNaN(Vector512.Load(tile + Half)).ExtractMostSignificantBits() << Half);
        return BitOperations.PopCount(bits & ((1UL << count) - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Below(int count) =>
        Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count)).AsSingle();
}
