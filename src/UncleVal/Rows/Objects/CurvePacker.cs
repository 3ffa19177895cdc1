using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Turns light curves into bytes and back within one process, without allocating. A column whose values are all the
/// same, as an object's properties are, is kept as one value. Any number of threads may use it at once.
/// </summary>
internal sealed class CurvePacker
{
    /// <summary>The columns that have a bit in <see cref="Header.ConstantColumns"/>.</summary>
    private const int MarkedColumns = 32;

    private readonly Lock gate = new();
    private readonly BandSet distinct = new();
    private volatile string[] bands = [];

    public void Pack(LightCurve curve, ArrayBufferWriter<byte> output)
    {
        int columns = curve.Columns.Count;
        uint constant = 0;
        for (int column = 0; column < Math.Min(columns, MarkedColumns); column++)
        {
            Span<int> bits = MemoryMarshal.Cast<float, int>(curve.Column(column));
            if (bits[^1] == bits[0] && !bits.ContainsAnyExcept(bits[0]))
                constant |= 1u << column;
        }

        var header = new Header(
            curve.Id.Number,
            curve.Ra,
            curve.Dec,
            curve.Id.Text?.Length ?? -1,
            NumberOf(curve.Band),
            curve.Count,
            constant,
            curve.IsVariable
        );
        Write([header], output);
        Write(curve.Id.Text.AsSpan(), output);
        for (int column = 0; column < columns; column++)
            Write<float>(header.IsConstant(column) ? curve.Column(column)[..1] : curve.Column(column), output);
        Write<long>(curve.Visits, output);
        Write<double>(curve.Mjd, output);
    }

    /// <summary>Refills a curve of the same columns, and returns the bytes that follow it.</summary>
    public ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> bytes, LightCurve curve)
    {
        Header header = MemoryMarshal.Read<Header>(bytes);
        bytes = bytes[Unsafe.SizeOf<Header>()..];
        string? text = null;
        if (header.TextLength >= 0)
        {
            text = new string(MemoryMarshal.Cast<byte, char>(bytes)[..header.TextLength]);
            bytes = bytes[(sizeof(char) * header.TextLength)..];
        }

        curve.Id = new ObjectKey(header.Number, text);
        curve.Ra = header.Ra;
        curve.Dec = header.Dec;
        curve.Band = bands[header.Band];
        curve.IsVariable = header.IsVariable;
        curve.Reset(header.Count);
        for (int column = 0; column < curve.Columns.Count; column++)
        {
            Span<float> values = curve.Column(column);
            bytes = Read(bytes, header.IsConstant(column) ? values[..1] : values);
            if (header.IsConstant(column))
                values.Fill(values[0]);
        }
        bytes = Read(bytes, curve.Visits);
        return Read(bytes, curve.Mjd);
    }

    private static void Write<T>(ReadOnlySpan<T> values, ArrayBufferWriter<byte> output)
        where T : struct
    {
        if (values.IsEmpty)
            return;
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        bytes.CopyTo(output.GetSpan(bytes.Length));
        output.Advance(bytes.Length);
    }

    private static ReadOnlySpan<byte> Read<T>(ReadOnlySpan<byte> bytes, Span<T> values)
        where T : struct
    {
        Span<byte> target = MemoryMarshal.AsBytes(values);
        bytes[..target.Length].CopyTo(target);
        return bytes[target.Length..];
    }

    private int NumberOf(string band)
    {
        int number = bands.AsSpan().IndexOf(band);
        if (number >= 0)
            return number;
        lock (gate)
        {
            // Throws if there are too many distinct bands, which would make the linear search slow.
            distinct.Add(band);
            bands = [.. bands.Union([band])];
            return bands.AsSpan().IndexOf(band);
        }
    }

    /// <summary>The text length is −1 for an integer id.</summary>
    private readonly record struct Header(
        long Number,
        double Ra,
        double Dec,
        int TextLength,
        int Band,
        int Count,
        uint ConstantColumns,
        bool IsVariable
    )
    {
        public bool IsConstant(int column) => column < MarkedColumns && (ConstantColumns & (1u << column)) != 0;
    }
}
