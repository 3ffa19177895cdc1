using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Rows;

/// <summary>Reads a row's scalar or vector as numbers of one type. The span is valid until the next read.</summary>
internal abstract class NumberReader<TResult>
    where TResult : unmanaged, INumberBase<TResult>
{
    private VBuffer<TResult> values;

    /// <summary>What <see cref="Read"/> last returned.</summary>
    public ReadOnlySpan<TResult> Last => values.GetValues();

    public ReadOnlySpan<TResult> Read()
    {
        Fetch(ref values);
        return Last;
    }

    public static NumberReader<TResult> Create(DataViewRow row, DataViewSchema.Column column) =>
        Type.GetTypeCode(column.ItemType().RawType) switch
        {
            TypeCode.Single => new Typed<float>(row, column),
            TypeCode.Double => new Typed<double>(row, column),
            TypeCode.Boolean => new Typed<bool>(row, column),
            TypeCode.SByte => new Typed<sbyte>(row, column),
            TypeCode.Byte => new Typed<byte>(row, column),
            TypeCode.Int16 => new Typed<short>(row, column),
            TypeCode.UInt16 => new Typed<ushort>(row, column),
            TypeCode.Int32 => new Typed<int>(row, column),
            TypeCode.UInt32 => new Typed<uint>(row, column),
            TypeCode.Int64 => new Typed<long>(row, column),
            _ => new Typed<ulong>(row, column),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Densify(ref VBuffer<TResult> vector)
    {
        if (!vector.IsDense)
            vector = new VBuffer<TResult>(vector.Length, vector.DenseValues().ToArray());
    }

    protected abstract void Fetch(ref VBuffer<TResult> dense);

    private sealed class Typed<TStored>(DataViewRow row, DataViewSchema.Column column) : NumberReader<TResult>
        where TStored : unmanaged, IConvertible
    {
        private readonly ValueGetter<VBuffer<TStored>>? getVector = column.IsVector()
            ? row.GetGetter<VBuffer<TStored>>(column)
            : null;
        private readonly ValueGetter<TStored>? getScalar = column.IsVector() ? null : row.GetGetter<TStored>(column);
        private VBuffer<TStored> vector;

        protected override void Fetch(ref VBuffer<TResult> dense)
        {
            if (getVector is null)
            {
                TStored scalar = default;
                getScalar!(ref scalar);
                Convert([scalar], ref dense);
            }
            else if (typeof(TStored) == typeof(TResult))
            {
                getVector(ref Unsafe.As<VBuffer<TResult>, VBuffer<TStored>>(ref dense));
                Densify(ref dense);
            }
            else
            {
                getVector(ref vector);
                Convert(vector.IsDense ? vector.GetValues() : vector.DenseValues().ToArray(), ref dense);
            }
        }

        private static void Convert(ReadOnlySpan<TStored> stored, ref VBuffer<TResult> dense)
        {
            VBufferEditor<TResult> editor = VBufferEditor.Create(ref dense, stored.Length);
            for (int i = 0; i < stored.Length; i++)
            {
                // Going through double would round an 18-digit id.
                editor.Values[i] =
                    typeof(TStored) == typeof(long) ? TResult.CreateTruncating(Unsafe.BitCast<TStored, long>(stored[i]))
                    : typeof(TStored) == typeof(ulong)
                        ? TResult.CreateTruncating(Unsafe.BitCast<TStored, ulong>(stored[i]))
                    : TResult.CreateTruncating(stored[i].ToDouble(null));
            }
            dense = editor.Commit();
        }
    }
}
