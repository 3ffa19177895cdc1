using Google.Protobuf;
using static Google.Protobuf.WireFormat;

namespace UncleVal.ModelFiles;

/// <summary>A Protocol Buffers message, written field by field. Adding a field again makes it a repeated one.</summary>
internal sealed class ProtoMessage
{
    private readonly List<Action<CodedOutputStream>> fields = [];

    public ProtoMessage Integer(int field, long value) =>
        Add(field, WireType.Varint, output => output.WriteInt64(value));

    public ProtoMessage Float(int field, float value) =>
        Add(field, WireType.Fixed32, output => output.WriteFloat(value));

    public ProtoMessage Double(int field, double value) =>
        Add(field, WireType.Fixed64, output => output.WriteDouble(value));

    public ProtoMessage Text(int field, string value) =>
        Add(field, WireType.LengthDelimited, output => output.WriteString(value));

    public ProtoMessage Bytes(int field, byte[] value) =>
        Add(field, WireType.LengthDelimited, output => output.WriteBytes(UnsafeByteOperations.UnsafeWrap(value)));

    public ProtoMessage Message(int field, ProtoMessage value) => Bytes(field, value.ToArray());

    public ProtoMessage Each<T>(IEnumerable<T> items, Action<ProtoMessage, T> add)
    {
        foreach (T item in items)
            add(this, item);
        return this;
    }

    public byte[] ToArray()
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
            fields.ForEach(write => write(output));
        return bytes.ToArray();
    }

    private ProtoMessage Add(int field, WireType type, Action<CodedOutputStream> write)
    {
        fields.Add(output => output.WriteTag(field, type));
        fields.Add(write);
        return this;
    }
}
