using System.Buffers;
using System.Text;

namespace UncleVal.Formats.Parquet.Splicing;

/// <summary>
/// A struct in Thrift's compact protocol, split into its fields but no further. A field that is not touched is written
/// back byte for byte, which keeps whatever a newer Parquet writer put there and makes a wide footer cheap to edit.
/// </summary>
internal sealed class ThriftStruct
{
    private readonly List<Field> fields = [];

    public static ThriftStruct Parse(ReadOnlyMemory<byte> bytes)
    {
        var parsed = new ThriftStruct();
        var cursor = new ThriftCursor(bytes.Span);
        for (int id = 0; cursor.NextField(ref id) is var type and not ThriftType.Stop; )
        {
            int start = cursor.Position;
            cursor.Skip(type);
            parsed.fields.Add(new Field(id, type, bytes[start..cursor.Position]));
        }
        return parsed;
    }

    public bool Has(int id) => Find(id) is not null;

    public long? Integer(int id) => Find(id) is { } field ? new ThriftCursor(field.Value.Span).Integer() : null;

    public string? Text(int id) =>
        Find(id) is { } field ? Encoding.UTF8.GetString(new ThriftCursor(field.Value.Span).Binary()) : null;

    public byte[]? Bytes(int id) =>
        Find(id) is { } field ? new ThriftCursor(field.Value.Span).Binary().ToArray() : null;

    public ThriftStruct? Struct(int id) => Find(id) is { } field ? Parse(field.Value) : null;

    /// <summary>The encoded items of a list, or none when the field is absent.</summary>
    public List<ReadOnlyMemory<byte>> List(int id)
    {
        if (Find(id) is not { } field)
            return [];
        var cursor = new ThriftCursor(field.Value.Span);
        (int count, ThriftType type) = cursor.ListHeader();
        var items = new List<ReadOnlyMemory<byte>>(count);
        while (items.Count < count)
        {
            int start = cursor.Position;
            cursor.Skip(type);
            items.Add(field.Value[start..cursor.Position]);
        }
        return items;
    }

    public ThriftStruct WithInt32(int id, int value) => With(id, ThriftType.Int32, Encode(value));

    public ThriftStruct WithInt64(int id, long value) => With(id, ThriftType.Int64, Encode(value));

    public ThriftStruct WithText(int id, string value) => With(id, ThriftType.Binary, Encode(value));

    public ThriftStruct WithBytes(int id, ReadOnlySpan<byte> value) => With(id, ThriftType.Binary, Encode(value));

    public ThriftStruct WithStruct(int id, ThriftStruct value) => With(id, ThriftType.Struct, value.Encode());

    public ThriftStruct WithList(int id, IReadOnlyList<ReadOnlyMemory<byte>> items, ThriftType type = ThriftType.Struct)
    {
        ArrayBufferWriter<byte> output = ListHeader(items.Count, type);
        for (int i = 0; i < items.Count; i++)
            output.Write(items[i].Span);
        return With(id, ThriftType.List, output.WrittenMemory);
    }

    /// <summary>
    /// Encodes the struct with a list of structs that is too large to hold. The caller puts its
    /// <paramref name="count"/> items in at the position <paramref name="gap"/>.
    /// </summary>
    public ReadOnlyMemory<byte> EncodeWithoutItems(int id, int count, out int gap)
    {
        With(id, ThriftType.List, ListHeader(count, ThriftType.Struct).WrittenMemory);
        var upToList = new ThriftStruct();
        upToList.fields.AddRange(fields.TakeWhile(field => field.Id <= id));

        // Every struct ends with one byte.
        gap = upToList.Encode().Length - 1;
        return Encode();
    }

    public ReadOnlyMemory<byte> Encode()
    {
        var output = new ArrayBufferWriter<byte>(1 + fields.Sum(field => 4 + field.Value.Length));
        int previous = 0;
        foreach (Field field in fields)
        {
            int step = field.Id - previous is > 0 and <= 15 ? field.Id - previous : 0;
            output.Write([(byte)((step << 4) | (int)field.Type)]);
            if (step == 0)
                output.Write(Encode(field.Id).Span);
            output.Write(field.Value.Span);
            previous = field.Id;
        }
        output.Write([(byte)ThriftType.Stop]);
        return output.WrittenMemory;
    }

    public static ReadOnlyMemory<byte> Encode(long value)
    {
        var output = new ArrayBufferWriter<byte>(10);
        WriteVarint(output, (ulong)((value << 1) ^ (value >> 63)));
        return output.WrittenMemory;
    }

    public static ReadOnlyMemory<byte> Encode(string value) => Encode(Encoding.UTF8.GetBytes(value));

    /// <summary>Seven bits in each byte, lowest first, with the top bit set on all but the last.</summary>
    public static void WriteVarint(ArrayBufferWriter<byte> output, ulong value)
    {
        Span<byte> bytes = output.GetSpan(10);
        int length = 0;
        for (; value >= 0x80; value >>= 7)
            bytes[length++] = (byte)(value | 0x80);
        bytes[length] = (byte)value;
        output.Advance(length + 1);
    }

    private static ReadOnlyMemory<byte> Encode(ReadOnlySpan<byte> value)
    {
        var output = new ArrayBufferWriter<byte>(value.Length + 10);
        WriteVarint(output, (ulong)value.Length);
        output.Write(value);
        return output.WrittenMemory;
    }

    /// <summary>The count shares a byte with the type unless it is 15 or more.</summary>
    private static ArrayBufferWriter<byte> ListHeader(int count, ThriftType type)
    {
        var output = new ArrayBufferWriter<byte>();
        output.Write([(byte)((Math.Min(count, 15) << 4) | (int)type)]);
        if (count >= 15)
            WriteVarint(output, (ulong)count);
        return output;
    }

    private Field? Find(int id) => fields.Find(field => field.Id == id);

    private ThriftStruct With(int id, ThriftType type, ReadOnlyMemory<byte> value)
    {
        fields.RemoveAll(field => field.Id == id);
        fields.Insert(fields.FindLastIndex(field => field.Id < id) + 1, new Field(id, type, value));
        return this;
    }

    private sealed record Field(int Id, ThriftType Type, ReadOnlyMemory<byte> Value);
}
