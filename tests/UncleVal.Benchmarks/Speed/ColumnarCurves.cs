using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Photometry;

namespace UncleVal.Benchmarks.Speed;

/// <summary>
/// Light curves held column by column, as a loaded batch is. The kernel reads the arrays directly. As a view, a row is
/// one curve, and its getters copy that curve's part of the same arrays.
/// </summary>
internal sealed class ColumnarCurves : IMeasurements, IDataView
{
    private static readonly string[] Rubin = ["u", "g", "r", "i", "z", "y"];

    private readonly int[] bands;
    private readonly int[] starts;
    private readonly Dictionary<string, float[]> values = [];

    public ColumnarCurves(List<SyntheticCurve> curves, string[] names)
    {
        bands = [.. curves.SelectMany(curve => curve.Flux.Select(_ => Array.IndexOf(Rubin, curve.Band)))];
        starts = new int[curves.Count + 1];
        for (int i = 0; i < curves.Count; i++)
            starts[i + 1] = starts[i] + curves[i].Flux.Length;

        var schema = new DataViewSchema.Builder();
        schema.AddColumn(LightCurveColumns.Band, TextDataViewType.Instance);
        foreach (string name in names)
        {
            Func<object, object?> get = typeof(SyntheticCurve).GetProperty(name)!.GetValue;
            values[name] =
            [
                .. curves.SelectMany(curve => get(curve) as float[] ?? curve.Flux.Select(_ => (float)get(curve)!)),
            ];
            schema.AddColumn(
                name,
                get(curves[0]) is float ? NumberDataViewType.Single : new VectorDataViewType(NumberDataViewType.Single)
            );
        }
        Schema = schema.ToSchema();
    }

    public int Count => bands.Length;

    public IReadOnlyList<string> BandNames => Rubin;

    public ReadOnlySpan<int> Bands => bands;

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public ReadOnlySpan<float> Values(string column) => values[column];

    public long? GetRowCount() => starts.Length - 1;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand = null
    ) => [new Cursor(this)];

    private sealed class Cursor(ColumnarCurves view) : DataViewRowCursor
    {
        private readonly int[] starts = view.starts;
        private int row = -1;

        public override long Position => row;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool MoveNext() => ++row < starts.Length - 1;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new DataViewRowId((ulong)row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)Getter(column);

        private Delegate Getter(DataViewSchema.Column column)
        {
            if (!view.values.TryGetValue(column.Name, out float[]? all))
            {
                return (ValueGetter<ReadOnlyMemory<char>>)(
                    (ref band) => band = Rubin[view.bands[starts[row]]].AsMemory()
                );
            }

            if (column.Type is NumberDataViewType)
                return (ValueGetter<float>)((ref value) => value = all[starts[row]]);
            return (ValueGetter<VBuffer<float>>)(
                (ref curve) =>
                {
                    var editor = VBufferEditor.Create(ref curve, starts[row + 1] - starts[row]);
                    all.AsSpan(starts[row], editor.Values.Length).CopyTo(editor.Values);
                    curve = editor.Commit();
                }
            );
        }
    }
}
