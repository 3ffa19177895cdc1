using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>
/// One row for each run of adjacent rows that have one id. It has a single cursor, since another might be given the
/// rest of an object.
/// </summary>
internal sealed class JoinedBandsView : IDataView
{
    /// <summary>
    /// Single values that differ between an object's bands, and so are repeated for each measurement.
    /// </summary>
    private static readonly string[] BandValues = [LightCurveColumns.NightNoise, LightCurveColumns.SeasonNoise];

    private readonly IDataView source;
    private readonly DataViewSchema.Column id;
    private readonly DataViewSchema.Column band;
    private readonly DataViewSchema.Column flux;

    public JoinedBandsView(IDataView source, InputColumnNames names)
    {
        this.source = source;
        id = source.Schema.Label(names.ObjectId);
        band = source.Schema.Label(names.Band);
        flux = source.Schema.Curve(names.Flux);
        var schema = new DataViewSchema.Builder();
        foreach (DataViewSchema.Column column in source.Schema)
        {
            if (column.Index == band.Index)
            {
                schema.AddColumn(column.Name, new VectorDataViewType(TextDataViewType.Instance));
            }
            else
            {
                schema.AddColumn(
                    column.Name,
                    IsRepeated(column) ? SchemaColumns.FloatVector : column.Type,
                    column.Annotations
                );
            }
        }
        Schema = schema.ToSchema();
    }

    /// <summary>Gathers one column of an object's rows.</summary>
    private interface IGatherer
    {
        Delegate Getter { get; }

        /// <param name="isFirst">Whether the row begins an object.</param>
        /// <param name="count">Its number of measurements.</param>
        void Add(bool isFirst, int count);
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null) =>
        new Cursor(
            this,
            [.. (columnsNeeded ?? []).Select(column => source.Schema[column.Index]).DistinctBy(column => column.Index)]
        );

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column>? columnsNeeded,
        int n,
        Random? rand = null
    ) => [GetRowCursor(columnsNeeded)];

    private static bool IsRepeated(DataViewSchema.Column column) =>
        BandValues.Contains(column.Name) && column.Type == NumberDataViewType.Single;

    private IGatherer GathererOf(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Index == band.Index)
        {
            Func<string> read = LabelReaders.Band(row, column);
            return new EndToEnd<ReadOnlyMemory<char>>(count => Enumerable.Repeat(read().AsMemory(), count));
        }
        if (IsRepeated(column))
        {
            var number = NumberReader<float>.Create(row, column);
            return new EndToEnd<float>(count => Enumerable.Repeat(number.Read()[0], count));
        }
        Type gatherer = column.Type is VectorDataViewType { IsKnownSize: false } vector
            ? typeof(EndToEnd<>).MakeGenericType(vector.ItemType.RawType)
            : typeof(FirstValue<>).MakeGenericType(column.Type.RawType);
        return (IGatherer)Activator.CreateInstance(gatherer, row, column)!;
    }

    private sealed class FirstValue<T>(DataViewRow row, DataViewSchema.Column column) : IGatherer
    {
        private readonly ValueGetter<T> get = row.GetGetter<T>(column);
        private T kept = default!;

        public Delegate Getter => (ValueGetter<T>)((ref T value) => value = kept);

        public void Add(bool isFirst, int count)
        {
            if (!isFirst)
                return;

            // A vector that was handed out must not be filled again.
            kept = default!;
            get(ref kept);
        }
    }

    private sealed class EndToEnd<T>(Func<int, IEnumerable<T>> read) : IGatherer
    {
        private readonly List<T> values = [];

        public EndToEnd(DataViewRow row, DataViewSchema.Column column)
            : this(ReaderOf(row.GetGetter<VBuffer<T>>(column))) { }

        public Delegate Getter =>
            (ValueGetter<VBuffer<T>>)((ref VBuffer<T> vector) => vector = new(values.Count, [.. values]));

        public void Add(bool isFirst, int count)
        {
            if (isFirst)
                values.Clear();
            values.AddRange(read(count));
        }

        private static Func<int, IEnumerable<T>> ReaderOf(ValueGetter<VBuffer<T>> get)
        {
            VBuffer<T> vector = default;
            return _ =>
            {
                get(ref vector);
                return vector.DenseValues();
            };
        }
    }

    private sealed class Cursor : DataViewRowCursor
    {
        private readonly DataViewRowCursor input;
        private readonly Dictionary<int, IGatherer> gatherers;
        private readonly Func<ObjectKey> readId;
        private readonly NumberReader<float> flux;
        private long position = -1;

        /// <summary>Whether the input is on the first row of the next object. Null before it has moved.</summary>
        private bool? hasNext;

        public Cursor(JoinedBandsView view, DataViewSchema.Column[] needed)
        {
            Schema = view.Schema;
            input = view.source.GetRowCursor(needed.UnionBy([view.id, view.flux], column => column.Index));
            gatherers = needed.ToDictionary(column => column.Index, column => view.GathererOf(input, column));
            readId = LabelReaders.ObjectId(input, view.id);
            flux = NumberReader<float>.Create(input, view.flux);
        }

        public override long Position => position;

        public override long Batch => 0;

        public override DataViewSchema Schema { get; }

        public override bool IsColumnActive(DataViewSchema.Column column) => gatherers.ContainsKey(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            gatherers.GetValueOrDefault(column.Index)?.Getter as ValueGetter<TValue>
            ?? throw new InvalidOperationException(
                $"The column '{column.Name}' is not active, or holds no {typeof(TValue).Name}."
            );

        public override bool MoveNext()
        {
            hasNext ??= input.MoveNext();
            if (hasNext is false)
            {
                position = -1;
                return false;
            }

            ObjectKey own = readId();
            for (bool isFirst = true; hasNext is true && readId() == own; isFirst = false)
            {
                int count = flux.Read().Length;
                foreach (IGatherer gatherer in gatherers.Values)
                    gatherer.Add(isFirst, count);
                hasNext = input.MoveNext();
            }
            position++;
            return true;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                input.Dispose();
            base.Dispose(disposing);
        }
    }
}
