using System.Numerics;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Tables;

namespace UncleVal.Loading;

/// <summary>
/// Any data view as a table, with a vector column as a list. A data view has no nulls, and a <see cref="DataFrame"/>
/// shows them there as false and 0, so a frame's nulls are taken from the frame itself.
/// </summary>
internal sealed class DataViewTable : ITable
{
    private const int BatchValues = 1 << 15;

    private readonly IDataView view;
    private readonly DataViewSchema.Column[] visible;

    public DataViewTable(IDataView view)
    {
        this.view = view;
        visible = [.. view.Schema.Where(column => !column.IsHidden)];
        Columns =
        [
            .. visible.Select(column => new TableColumn(column.Name, KindOf(ItemType(column)))
            {
                IsList = column.Type is VectorDataViewType,
            }),
        ];
    }

    public string Name => view is DataFrame ? "DataFrame" : "data view";

    public IReadOnlyList<TableColumn> Columns { get; }

    public int SegmentCount => 1;

    public IEnumerable<TableBatch> Read(int segment, IReadOnlyList<int> columns)
    {
        using DataViewRowCursor cursor = view.GetRowCursor(columns.Select(index => visible[index]));
        Collector[] collectors = [.. columns.Select(index => CollectorOf(cursor, visible[index]))];
        bool hasMore = true;
        while (hasMore)
        {
            int rows = 0;
            int longestColumn = 0;
            while (longestColumn < BatchValues && (hasMore = cursor.MoveNext()))
            {
                rows++;
                longestColumn = rows;
                foreach (Collector collector in collectors)
                    longestColumn = Math.Max(longestColumn, collector.AddRow());
            }
            if (rows > 0)
                yield return new TableBatch(rows, Array.ConvertAll(collectors, collector => collector.TakeBatch()));
        }
    }

    private static DataViewType ItemType(DataViewSchema.Column column) =>
        (column.Type as VectorDataViewType)?.ItemType ?? column.Type;

    private static ValueKind KindOf(DataViewType type) =>
        type switch
        {
            BooleanDataViewType => ValueKind.Flag,
            TextDataViewType => ValueKind.Text,
            NumberDataViewType => type.RawType == typeof(float) ? ValueKind.Float32
            : type.RawType == typeof(double) ? ValueKind.Float64
            : ValueKind.Integer,
            _ => ValueKind.Unsupported,
        };

    private Collector CollectorOf(DataViewRowCursor cursor, DataViewSchema.Column column)
    {
        DataFrameColumn? nullable =
            view is DataFrame frame && frame.Columns[column.Index] is { NullCount: > 0 } own ? own : null;
        Func<bool>? isNull = nullable is null ? null : () => nullable[cursor.Position] is null;
        Collector Numbers<TStored, T>(Func<TStored, T> convert, T missing)
            where T : unmanaged =>
            new Collector<TStored, T>(cursor, column, isNull, convert, missing, values => new ColumnData<T>
            {
                Values = values,
            });
        Collector Integers<TStored>()
            where TStored : IBinaryInteger<TStored> => Numbers<TStored, long>(long.CreateTruncating, 0);

        DataViewType type = ItemType(column);
        if (type is TextDataViewType)
            return Texts(cursor, column, isNull);
        return (KindOf(type) == ValueKind.Unsupported ? TypeCode.Empty : Type.GetTypeCode(type.RawType)) switch
        {
            TypeCode.Boolean => Numbers<bool, bool>(value => value, false),
            TypeCode.Single => Numbers<float, float>(value => value, float.NaN),
            TypeCode.Double => Numbers<double, double>(value => value, double.NaN),
            TypeCode.SByte => Integers<sbyte>(),
            TypeCode.Byte => Integers<byte>(),
            TypeCode.Int16 => Integers<short>(),
            TypeCode.UInt16 => Integers<ushort>(),
            TypeCode.Int32 => Integers<int>(),
            TypeCode.UInt32 => Integers<uint>(),
            TypeCode.Int64 => Integers<long>(),
            TypeCode.UInt64 => Integers<ulong>(),
            _ => throw new UncleValException(
                $"Column '{column.Name}' of the {Name} holds {column.Type}, which is not a number, a flag or text. "
                    + "Convert it."
            ),
        };
    }

    private static Collector<ReadOnlyMemory<char>, int> Texts(
        DataViewRow row,
        DataViewSchema.Column column,
        Func<bool>? isNull
    )
    {
        var codes = new Dictionary<string, int>(StringComparer.Ordinal);
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup = codes.GetAlternateLookup<
            ReadOnlySpan<char>
        >();
        int CodeOf(ReadOnlyMemory<char> text) =>
            lookup.TryGetValue(text.Span, out int code) ? code : lookup[text.Span] = codes.Count;
        TextData Wrap(int[] values)
        {
            string[] entries = new string[codes.Count];
            foreach ((string text, int code) in codes)
                entries[code] = text;
            codes.Clear();
            return new TextData { Codes = values, Dictionary = entries };
        }
        return new Collector<ReadOnlyMemory<char>, int>(row, column, isNull, CodeOf, -1, Wrap);
    }

    private abstract class Collector
    {
        /// <summary>Appends the cursor's row, and returns how many values the batch now has.</summary>
        public abstract int AddRow();

        public abstract ColumnData TakeBatch();
    }

    private sealed class Collector<TStored, T>(
        DataViewRow row,
        DataViewSchema.Column column,
        Func<bool>? isNull,
        Func<TStored, T> convert,
        T missing,
        Func<T[], ColumnData> wrap
    ) : Collector
    {
        private readonly ValueGetter<TStored>? scalar =
            column.Type is VectorDataViewType ? null : row.GetGetter<TStored>(column);
        private readonly ValueGetter<VBuffer<TStored>>? vector =
            column.Type is VectorDataViewType ? row.GetGetter<VBuffer<TStored>>(column) : null;
        private readonly List<T> values = [];
        private readonly List<int> offsets = [0];
        private readonly List<bool> nulls = [];
        private VBuffer<TStored> list;

        public override int AddRow()
        {
            if (vector is not null)
            {
                vector(ref list);
                values.AddRange(list.DenseValues().Select(convert));
                offsets.Add(values.Count);
                return values.Count;
            }
            TStored value = default!;
            scalar!(ref value);
            nulls.Add(isNull?.Invoke() ?? false);
            values.Add(nulls[^1] ? missing : convert(value));
            return values.Count;
        }

        public override ColumnData TakeBatch()
        {
            ColumnData data = wrap([.. values]);
            data.Count = values.Count;
            data.Offsets = vector is null ? null : [.. offsets];
            data.Nulls = nulls.Contains(true) ? [.. nulls] : null;
            values.Clear();
            nulls.Clear();
            offsets.RemoveRange(1, offsets.Count - 1);
            return data;
        }
    }
}
