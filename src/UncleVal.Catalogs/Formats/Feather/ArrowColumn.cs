using System.Globalization;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;
using UncleVal.Formats.Rows;
using UncleVal.Tables;

namespace UncleVal.Formats.Feather;

/// <summary>A leaf of an Arrow schema.</summary>
/// <param name="Column">Its name and type.</param>
/// <param name="Path">The index of its top-level field, then of the field in each struct on the way down.</param>
/// <param name="IsUnsigned64">Whether its values may be too large for a long.</param>
internal sealed record ArrowColumn(TableColumn Column, int[] Path, bool IsUnsigned64)
{
    public static IEnumerable<ArrowColumn> Of(Schema schema) =>
        schema.FieldsList.SelectMany((field, i) => Leaves(field, [i], null, 0));

    /// <summary>Adds this column's cell in a row of a record batch.</summary>
    public void AddCell(RecordBatch batch, int row, ColumnBuilder builder) =>
        Add(batch.Column(Path[0]), row, 1, false, builder);

    private static IEnumerable<ArrowColumn> Leaves(Field field, int[] path, string? nest, int lists)
    {
        IArrowType type = field.DataType;
        for (; type is ListType or LargeListType or FixedSizeListType; lists++)
            type = ((NestedType)type).Fields[0].DataType;
        if (type is StructType members)
        {
            return members.Fields.SelectMany(
                (member, i) => Leaves(member, [.. path, i], nest is null ? field.Name : $"{nest}.{field.Name}", lists)
            );
        }

        type = type is DictionaryType dictionary ? dictionary.ValueType : type;
        var column = new TableColumn(field.Name, lists > 1 ? ValueKind.Unsupported : KindOf(type))
        {
            IsList = lists > 0,
            Nest = nest,
            Unit = field.Metadata?.GetValueOrDefault("unit") is [_, ..] unit ? unit : null,
        };
        return [new ArrowColumn(column, path, type is UInt64Type && lists <= 1)];
    }

    private static ValueKind KindOf(IArrowType type) =>
        type switch
        {
            BooleanType => ValueKind.Flag,
            IntegerType or DurationType => ValueKind.Integer,
            HalfFloatType or FloatType => ValueKind.Float32,
            DoubleType or NullType => ValueKind.Float64,
            Decimal128Type { Scale: 0, Precision: <= 18 } => ValueKind.Integer,
            Decimal128Type { Scale: > 0 } => ValueKind.Float64,
            StringType or LargeStringType or StringViewType or TimestampType or DateType or Decimal128Type =>
                ValueKind.Text,
            _ => ValueKind.Unsupported,
        };

    private static long? Integer(IArrowArray array, int index) =>
        array switch
        {
            PrimitiveArray<long> values => values.Values[index],
            PrimitiveArray<int> values => values.Values[index],
            PrimitiveArray<short> values => values.Values[index],
            PrimitiveArray<sbyte> values => values.Values[index],
            PrimitiveArray<uint> values => values.Values[index],
            PrimitiveArray<ushort> values => values.Values[index],
            PrimitiveArray<byte> values => values.Values[index],
            PrimitiveArray<ulong> values => (long)values.Values[index],
            Decimal128Array values => long.Parse(values.GetString(index), CultureInfo.InvariantCulture),
            _ => null,
        };

    private static double Real(IArrowArray array, int index) =>
        array switch
        {
            DoubleArray values => values.Values[index],
            FloatArray values => values.Values[index],
            HalfFloatArray values => (double)values.Values[index],
            _ => double.Parse(((Decimal128Array)array).GetString(index), CultureInfo.InvariantCulture),
        };

    /// <summary>Arrow's own GetString trusts the stored offsets, and crashes the process on a damaged file.</summary>
    private static string Text(IArrowArray array, int index) =>
        array switch
        {
            StringArray values => Encoding.UTF8.GetString(values.GetBytes(index)),
            LargeStringArray values => Encoding.UTF8.GetString(values.GetBytes(index)),
            StringViewArray values => Encoding.UTF8.GetString(values.GetBytes(index)),
            TimestampArray values => values
                .GetTimestampUnchecked(index)
                .UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            Date32Array values => values.GetDateOnly(index)!.Value.ToString("O", CultureInfo.InvariantCulture),
            Date64Array values => values.GetDateOnly(index)!.Value.ToString("O", CultureInfo.InvariantCulture),
            _ => ((Decimal128Array)array).GetString(index),
        };

    private static (IArrowArray Values, long Start, long End)? Elements(IArrowArray array, int index) =>
        array switch
        {
            ListArray list => (list.Values, list.ValueOffsets[index], list.ValueOffsets[index + 1]),
            LargeListArray list => (list.Values, list.ValueOffsets[index], list.ValueOffsets[index + 1]),
            FixedSizeListArray { Data.DataType: FixedSizeListType { ListSize: int size } } list => (
                list.Values,
                (long)index * size,
                (index + 1L) * size
            ),
            _ => null,
        };

    private void Add(IArrowArray array, int index, int depth, bool inList, ColumnBuilder builder)
    {
        if (array is NullArray || array.IsNull(index))
        {
            if (inList)
                builder.AddNull();
            else
                builder.AddNullCell();
        }
        else if (array is StructArray members)
        {
            Add(members.Fields[Path[depth]], index, depth + 1, inList, builder);
        }
        else if (array is DictionaryArray coded)
        {
            Add(coded.Dictionary, checked((int)Integer(coded.Indices, index)!.Value), depth, inList, builder);
        }
        else if (Column.IsList && !inList && Elements(array, index) is var (values, start, end))
        {
            int count = TableLimits.Check(end - start, TableLimits.FieldSize, "the length of a list");
            for (int i = 0; i < count; i++)
                Add(values, checked((int)start + i), depth, true, builder);
            builder.EndCell();
        }
        else
        {
            AddValue(array, index, builder);
        }
    }

    private void AddValue(IArrowArray array, int index, ColumnBuilder builder)
    {
        if (IsUnsigned64)
            builder.AddUnsigned((ulong)Integer(array, index)!.Value);
        else if (builder.Kind == ValueKind.Flag)
            builder.AddFlag(((BooleanArray)array).GetValue(index) == true);
        else if (builder.Kind == ValueKind.Integer)
            builder.AddInteger(Integer(array, index)!.Value);
        else if (builder.Kind == ValueKind.Text)
            builder.AddText(Text(array, index));
        else
            builder.AddReal(Real(array, index));
    }
}
