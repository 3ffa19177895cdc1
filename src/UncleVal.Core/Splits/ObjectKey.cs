using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace UncleVal.Splits;

/// <summary>An object's id: an integer, or text when <paramref name="Text"/> is not null.</summary>
internal readonly record struct ObjectKey(long Number, string? Text = null) : IComparable<ObjectKey>
{
    /// <summary>The hash of the integer's 8 little-endian bytes, or of the text's UTF-8 bytes.</summary>
    public uint Fingerprint
    {
        get
        {
            if (Text is not null)
                return FarmHash.Fingerprint32(Encoding.UTF8.GetBytes(Text));
            Span<byte> bytes = stackalloc byte[sizeof(long)];
            BinaryPrimitives.WriteInt64LittleEndian(bytes, Number);
            return FarmHash.Fingerprint32(bytes);
        }
    }

    public int CompareTo(ObjectKey other) =>
        Number != other.Number ? Number.CompareTo(other.Number) : string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text ?? Number.ToString(CultureInfo.InvariantCulture);
}
