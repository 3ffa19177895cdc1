namespace UncleVal.Tables;

/// <summary>Arrays that are reused from batch to batch, and grow when a batch needs more.</summary>
internal static class Buffers
{
    /// <summary>Makes room for <paramref name="length"/> items, whose values are then unspecified.</summary>
    public static T[] Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<T>(length + (length >> 3));
        return buffer;
    }

    /// <summary>Makes room for <paramref name="length"/> items, and keeps those that are there.</summary>
    public static T[] Grow<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            Array.Resize(ref buffer, Math.Max(length, buffer.Length * 2));
        return buffer;
    }
}
