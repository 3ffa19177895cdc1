using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace UncleVal.Tables;

/// <summary>Picks values by index.</summary>
internal static class Gather
{
    private static volatile int[] identity = [];

    /// <summary>
    /// An array that starts 0, 1, 2, ... and has at least that length. It is shared, so it must not be changed.
    /// </summary>
    public static int[] Identity(int length)
    {
        int[] numbers = identity;
        if (numbers.Length >= length)
            return numbers;
        numbers = new int[length + (length >> 1)];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = i;
        return identity = numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Into<T>(ReadOnlySpan<T> source, ReadOnlySpan<int> indices, Span<T> destination)
    {
        destination = destination[..indices.Length];
        for (int i = 0; i < indices.Length; i++)
            destination[i] = source[indices[i]];
    }

    /// <summary>Writes <c>table[code + 1]</c> for codes from −1. A table of a few bands fits one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Recode(ReadOnlySpan<int> table, ReadOnlySpan<int> codes, Span<int> destination)
    {
        int i = 0;
        int width = Vector256<int>.Count;
        if (Vector256.IsHardwareAccelerated && table.Length <= width)
        {
            Vector256<int> entries = default;
            for (int entry = 0; entry < table.Length; entry++)
                entries = entries.WithElement(entry, table[entry]);
            for (; i + width <= codes.Length; i += width)
            {
                Vector256
                    .ShuffleNative(entries, Vector256.Create(codes[i..]) + Vector256<int>.One)
                    .CopyTo(destination[i..]);
            }
        }
        for (; i < codes.Length; i++)
            destination[i] = table[codes[i] + 1];
    }

    /// <summary>
    /// A scalar column of the values at the indices, null at −1. It is <paramref name="reused"/> when that has the
    /// right type.
    /// </summary>
    public static ColumnData Column(ColumnData source, ReadOnlySpan<int> indices, ColumnData? reused)
    {
        ColumnData result = source switch
        {
            ColumnData<bool> flags => Numbers(flags, indices, reused, false),
            ColumnData<long> integers => Numbers(integers, indices, reused, 0),
            ColumnData<float> singles => Numbers(singles, indices, reused, float.NaN),
            ColumnData<double> doubles => Numbers(doubles, indices, reused, double.NaN),
            _ => Text((TextData)source, indices, reused as TextData ?? new TextData()),
        };
        result.Count = indices.Length;
        result.Nulls = null;
        if (source.Nulls is not null || indices.Contains(-1))
        {
            result.Nulls = new bool[indices.Length];
            for (int i = 0; i < indices.Length; i++)
                result.Nulls[i] = indices[i] < 0 || source.IsNull(indices[i]);
        }
        return result;
    }

    private static ColumnData<T> Numbers<T>(
        ColumnData<T> source,
        ReadOnlySpan<int> indices,
        ColumnData? reused,
        T missing
    )
        where T : unmanaged
    {
        ColumnData<T> result = reused as ColumnData<T> ?? new ColumnData<T>();
        result.Values = OrMissing(source.Values, indices, result.Values, missing);
        return result;
    }

    private static TextData Text(TextData source, ReadOnlySpan<int> indices, TextData result)
    {
        result.Codes = OrMissing(source.Codes, indices, result.Codes, -1);
        result.Dictionary = source.Dictionary;
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T[] OrMissing<T>(T[] source, ReadOnlySpan<int> indices, T[] buffer, T missing)
    {
        T[] values = Buffers.Reserve(ref buffer, indices.Length);
        for (int i = 0; i < indices.Length; i++)
            values[i] = indices[i] < 0 ? missing : source[indices[i]];
        return values;
    }
}
