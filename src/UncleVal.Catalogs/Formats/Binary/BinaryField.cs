using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using UncleVal.Formats.Rows;
using UncleVal.Tables;

namespace UncleVal.Formats.Binary;

/// <summary>The big-endian primitives that FITS tables and VOTables share.</summary>
internal enum BinaryType
{
    Logical,
    Bit,
    Byte,
    Int16,
    Int32,
    Int64,
    Float32,
    Float64,
    Char,
    Utf16Char,
}

/// <summary>How a FITS or VOTable column's bytes become values. A complex number is two reals.</summary>
internal sealed record BinaryField(BinaryType Type)
{
    private const double UnsignedZero = 9223372036854775808.0;

    /// <summary>The stored integer that means null.</summary>
    public long? NullInteger { get; init; }

    /// <summary>The stored real number that means null.</summary>
    public double? NullReal { get; init; }

    /// <summary>A value is Zero + Scale × what is stored.</summary>
    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    /// <summary>For an array of strings, the characters in each; 0 when a cell is one string.</summary>
    public int StringLength { get; init; }

    public bool IsText => Type is BinaryType.Char or BinaryType.Utf16Char;

    public bool IsUnsigned64 => Type == BinaryType.Int64 && Scale == 1 && Zero == UnsignedZero;

    public ValueKind Kind =>
        Type switch
        {
            BinaryType.Logical or BinaryType.Bit => ValueKind.Flag,
            BinaryType.Char or BinaryType.Utf16Char => ValueKind.Text,
            BinaryType.Float32 when Scale == 1 && Zero == 0 => ValueKind.Float32,
            BinaryType.Float32 or BinaryType.Float64 => ValueKind.Float64,
            _ => IsUnsigned64 || (Scale == 1 && double.IsInteger(Zero) && Math.Abs(Zero) <= uint.MaxValue)
                ? ValueKind.Integer
                : ValueKind.Float64,
        };

    private int Size =>
        Type switch
        {
            BinaryType.Int16 or BinaryType.Utf16Char => 2,
            BinaryType.Int32 or BinaryType.Float32 => 4,
            BinaryType.Int64 or BinaryType.Float64 => 8,
            _ => 1,
        };

    /// <summary>The bytes that a number of elements take, which must be within the limit for a cell.</summary>
    public int ByteCount(long elements)
    {
        int count = TableLimits.Check(elements, TableLimits.FieldSize, "the length of an array");
        return TableLimits.Check(
            Type == BinaryType.Bit ? (count + 7) / 8 : (long)count * Size,
            TableLimits.FieldSize,
            "the size of a cell"
        );
    }

    /// <summary>Adds one cell, which for a scalar column of numbers or flags has one element.</summary>
    public void AddCell(ReadOnlySpan<byte> bytes, int elements, ColumnBuilder builder)
    {
        if (IsText)
        {
            AddStrings(bytes, builder);
        }
        else if (Type == BinaryType.Bit)
        {
            // The standards put a lone bit first in its byte, and astropy puts it fifth.
            for (int i = 0; i < elements; i++)
                builder.AddFlag((bytes[i / 8] & (builder.Column.IsList ? 0x80 >> (i % 8) : 0xFF)) != 0);
        }
        else
        {
            for (int i = 0, size = Size; i < elements; i++)
                AddValue(bytes[(i * size)..], builder);
        }
        builder.EndCell();
    }

    private void AddValue(ReadOnlySpan<byte> bytes, ColumnBuilder builder)
    {
        switch (Type)
        {
            case BinaryType.Logical when (char)bytes[0] is 'T' or 't' or '1' or 'F' or 'f' or '0':
                builder.AddFlag((char)bytes[0] is 'T' or 't' or '1');
                break;
            case BinaryType.Logical:
                builder.AddNull();
                break;
            case BinaryType.Float32:
                AddReal(BinaryPrimitives.ReadSingleBigEndian(bytes), (float?)NullReal, builder);
                break;
            case BinaryType.Float64:
                AddReal(BinaryPrimitives.ReadDoubleBigEndian(bytes), NullReal, builder);
                break;
            default:
                AddInteger(bytes, builder);
                break;
        }
    }

    private void AddInteger(ReadOnlySpan<byte> bytes, ColumnBuilder builder)
    {
        long stored = Type switch
        {
            BinaryType.Byte => bytes[0],
            BinaryType.Int16 => BinaryPrimitives.ReadInt16BigEndian(bytes),
            BinaryType.Int32 => BinaryPrimitives.ReadInt32BigEndian(bytes),
            _ => BinaryPrimitives.ReadInt64BigEndian(bytes),
        };
        if (stored == NullInteger)
            builder.AddNull();
        else if (IsUnsigned64)
            builder.AddUnsigned((ulong)(stored ^ long.MinValue));
        else if (builder.Kind == ValueKind.Integer)
            builder.AddInteger(stored + (long)Zero);
        else
            AddReal(stored, null, builder);
    }

    private void AddReal(double stored, double? blank, ColumnBuilder builder)
    {
        if (stored == blank)
            builder.AddNull();
        else
            builder.AddReal(Scale == 1 && Zero == 0 ? stored : Zero + Scale * stored);
    }

    private void AddStrings(ReadOnlySpan<byte> bytes, ColumnBuilder builder)
    {
        if (StringLength == 0)
            AddString(bytes, builder);
        for (int start = 0, size = StringLength * Size; size > 0 && start < bytes.Length; start += size)
            AddString(bytes.Slice(start, Math.Min(size, bytes.Length - start)), builder);
    }

    /// <summary>
    /// A string ends at its first NUL and is padded with spaces. Both standards say ASCII; files hold UTF-8 or Latin-1.
    /// </summary>
    private void AddString(ReadOnlySpan<byte> bytes, ColumnBuilder builder)
    {
        Encoding encoding =
            Type == BinaryType.Utf16Char ? Encoding.BigEndianUnicode
            : Utf8.IsValid(bytes) ? Encoding.UTF8
            : Encoding.Latin1;
        Span<char> text = bytes.Length <= 256 ? stackalloc char[bytes.Length] : new char[bytes.Length];
        text = text[..encoding.GetChars(bytes, text)];
        builder.AddTextOrNull((text.IndexOf('\0') is >= 0 and int end ? text[..end] : text).TrimEnd(' '));
    }
}
