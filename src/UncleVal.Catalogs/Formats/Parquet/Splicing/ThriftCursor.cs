using System.Runtime.CompilerServices;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>The type codes of Thrift's compact protocol.</summary>
internal enum ThriftType
{
    Stop,
    True,
    False,
    Byte,
    Int16,
    Int32,
    Int64,
    Double,
    Binary,
    List,
    Set,
    Map,
    Struct,
    Uuid,
}

/// <summary>
/// Steps over values in Thrift's compact protocol. Bytes that break it are an <see cref="InvalidDataException"/>.
/// </summary>
internal ref struct ThriftCursor(ReadOnlySpan<byte> bytes)
{
    private const int MaxDepth = 64;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Position { get; private set; }

    /// <summary>Reads a field's header, whose id is usually given as a step from the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ThriftType NextField(ref int id)
    {
        byte header = Next();
        if (header != 0)
            id = header >> 4 == 0 ? (int)Integer() : id + (header >> 4);
        return (ThriftType)(header & 15);
    }

    public long Integer()
    {
        ulong zigzag = Varint();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    public ReadOnlySpan<byte> Binary() => Take(Varint());

    public (int Count, ThriftType Type) ListHeader()
    {
        byte header = Next();
        return (header >> 4 == 15 ? Fitting(Varint()) : header >> 4, (ThriftType)(header & 15));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Skip(ThriftType type, int depth = 0)
    {
        switch (depth > MaxDepth ? ThriftType.Stop : type)
        {
            case ThriftType.True or ThriftType.False:
                break;
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                Varint();
                break;
            case ThriftType.Byte or ThriftType.Double or ThriftType.Uuid:
                Take(
                    type == ThriftType.Byte ? 1u
                    : type == ThriftType.Double ? 8u
                    : 16u
                );
                break;
            case ThriftType.Binary:
                Binary();
                break;
            case ThriftType.List or ThriftType.Set:
                // A field keeps a Boolean in its header, but an item needs a byte for it.
                (int count, ThriftType item) = ListHeader();
                while (count-- > 0)
                    Skip(item is ThriftType.True or ThriftType.False ? ThriftType.Byte : item, depth + 1);
                break;
            case ThriftType.Struct:
                for (int id = 0; NextField(ref id) is var field and not ThriftType.Stop; )
                    Skip(field, depth + 1);
                break;
            default:
                // Parquet's metadata has no maps.
                throw Malformed();
        }
    }

    private static InvalidDataException Malformed() => new("its footer is malformed");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte Next() => Position < bytes.Length ? bytes[Position++] : throw Malformed();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = Next();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
    }

    private readonly int Fitting(ulong length) =>
        length <= (ulong)(bytes.Length - Position) ? (int)length : throw Malformed();

    private ReadOnlySpan<byte> Take(ulong length)
    {
        ReadOnlySpan<byte> taken = bytes.Slice(Position, Fitting(length));
        Position += taken.Length;
        return taken;
    }
}
