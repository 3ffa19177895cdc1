using System.Numerics;
using System.Runtime.CompilerServices;
using ParquetSharp;
using UncleVal.Tables;

namespace UncleVal.Formats.Parquet.Reading;

/// <summary>The values of one column chunk, decoded straight into the array of a <see cref="ColumnData"/>.</summary>
internal abstract class LeafValues
{
    private delegate void Conversion<TStored, T>(ReadOnlySpan<TStored> stored, Span<T> values);

    public abstract ColumnData Data { get; }

    /// <summary>
    /// Picks the decoding of a leaf. <paramref name="capacity"/> is the number of values that a batch is expected to
    /// hold.
    /// </summary>
    public static LeafValues For(ParquetLeaf leaf, ColumnReader reader, int capacity) =>
        reader switch
        {
            _ when leaf.DecimalScale is > 0 and int scale => Fractions(leaf, reader, Math.Pow(10, scale), capacity),
            ColumnReader<bool> flags => new Direct<bool>(flags, false, capacity),
            ColumnReader<float> singles => new Direct<float>(singles, float.NaN, capacity),
            ColumnReader<double> doubles => new Direct<double>(doubles, double.NaN, capacity),
            ColumnReader<long> longs => new Direct<long>(longs, 0, capacity),
            ColumnReader<int> ints => new Converted<int, long>(
                ints,
                0,
                capacity,
                leaf.IsUnsigned ? WidenUnsigned : Widen
            ),
            ColumnReader<ByteArray> text when leaf.Column.Kind == ValueKind.Text => new TextValues(text, capacity),
            _ => Rare(leaf, reader, capacity),
        };

    /// <summary>
    /// Decodes up to <paramref name="wanted"/> levels, and packs their values that are not null from
    /// <paramref name="at"/> on.
    /// </summary>
    /// <returns>The number of levels, which is 0 at the end of the chunk.</returns>
    public abstract int Read(int wanted, Span<short> definitions, Span<short> repetitions, int at, out int present);

    /// <summary>Moves packed values apart, to leave a place for each null.</summary>
    public abstract void Spread(int at, int present, ReadOnlySpan<bool> nulls);

    public abstract void MoveToFront(int from, int count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<int> stored, Span<long> values)
    {
        for (int i = 0; i < stored.Length; i++)
            values[i] = stored[i];
    }

    private static void WidenUnsigned(ReadOnlySpan<int> stored, Span<long> values)
    {
        for (int i = 0; i < stored.Length; i++)
            values[i] = (uint)stored[i];
    }

    private static LeafValues Fractions(ParquetLeaf leaf, ColumnReader reader, double divisor, int capacity) =>
        reader switch
        {
            ColumnReader<int> ints => Each(ints, double.NaN, capacity, value => value / divisor),
            ColumnReader<long> longs => Each(longs, double.NaN, capacity, value => value / divisor),
            _ => Decimals(leaf, reader, double.NaN, capacity, value => (double)value / divisor),
        };

    /// <summary>Half-precision numbers, and whole decimals stored as bytes.</summary>
    private static unsafe LeafValues Rare(ParquetLeaf leaf, ColumnReader reader, int capacity) =>
        leaf.DecimalScale is null
            ? Each((ColumnReader<FixedLenByteArray>)reader, float.NaN, capacity, value =>
                (float)Unsafe.ReadUnaligned<Half>((void*)value.Pointer)
            )
            : Decimals(leaf, reader, 0L, capacity, value =>
                value >= long.MinValue && value <= ulong.MaxValue
                    ? long.CreateTruncating(value)
                    : throw new InvalidDataException("it holds an integer of more than 64 bits")
            );

    private static unsafe LeafValues Decimals<T>(
        ParquetLeaf leaf,
        ColumnReader reader,
        T missing,
        int capacity,
        Func<BigInteger, T> convert
    )
        where T : unmanaged
    {
        T Parse(nint bytes, int length) =>
            convert(new BigInteger(new ReadOnlySpan<byte>((void*)bytes, length), isBigEndian: true));
        return reader is ColumnReader<ByteArray> variable
            ? Each(variable, missing, capacity, value => Parse(value.Pointer, value.Length))
            : Each((ColumnReader<FixedLenByteArray>)reader, missing, capacity, value =>
                Parse(value.Pointer, leaf.Width)
            );
    }

    private static Converted<TStored, T> Each<TStored, T>(
        ColumnReader<TStored> reader,
        T missing,
        int capacity,
        Func<TStored, T> convert
    )
        where TStored : unmanaged
        where T : unmanaged => new(reader, missing, capacity, (stored, values) =>
        {
            for (int i = 0; i < stored.Length; i++)
                values[i] = convert(stored[i]);
        });

    /// <summary>Values held in one array, with <paramref name="missing"/> in place of a null.</summary>
    internal abstract class InArray<T>(T missing, int capacity) : LeafValues
        where T : unmanaged
    {
        private T[] items = GC.AllocateUninitializedArray<T>(capacity + (2 * LeafDecoder.Piece));

        protected T[] Items => items;

        public sealed override int Read(
            int wanted,
            Span<short> definitions,
            Span<short> repetitions,
            int at,
            out int present
        )
        {
            Buffers.Grow(ref items, at + wanted);
            long levels = Decode(definitions, repetitions, items.AsSpan(at, wanted), out long count);
            present = (int)count;
            return (int)levels;
        }

        public sealed override void Spread(int at, int present, ReadOnlySpan<bool> nulls)
        {
            Span<T> values = items.AsSpan(at, nulls.Length);
            for (int i = nulls.Length - 1; i >= present; i--)
                values[i] = nulls[i] ? missing : values[--present];
        }

        public override void MoveToFront(int from, int count) => Array.Copy(items, from, items, 0, count);

        protected abstract long Decode(
            Span<short> definitions,
            Span<short> repetitions,
            Span<T> values,
            out long present
        );
    }

    private abstract class Numbers<T>(T missing, int capacity) : InArray<T>(missing, capacity)
        where T : unmanaged
    {
        private readonly ColumnData<T> data = new();

        public sealed override ColumnData Data
        {
            get
            {
                data.Values = Items;
                return data;
            }
        }
    }

    private sealed class Direct<T>(ColumnReader<T> reader, T missing, int capacity) : Numbers<T>(missing, capacity)
        where T : unmanaged
    {
        protected override long Decode(
            Span<short> definitions,
            Span<short> repetitions,
            Span<T> values,
            out long present
        ) => reader.ReadBatch(values.Length, definitions, repetitions, values, out present);
    }

    private sealed class Converted<TStored, T>(
        ColumnReader<TStored> reader,
        T missing,
        int capacity,
        Conversion<TStored, T> convert
    ) : Numbers<T>(missing, capacity)
        where TStored : unmanaged
        where T : unmanaged
    {
        private readonly TStored[] stored = new TStored[LeafDecoder.Piece];

        protected override long Decode(
            Span<short> definitions,
            Span<short> repetitions,
            Span<T> values,
            out long present
        )
        {
            long levels = reader.ReadBatch(values.Length, definitions, repetitions, stored, out present);
            convert(stored.AsSpan(0, (int)present), values);
            return levels;
        }
    }
}
