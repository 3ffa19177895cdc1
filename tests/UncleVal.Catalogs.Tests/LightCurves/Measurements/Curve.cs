using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;

namespace UncleVal.Catalogs.Tests.LightCurves.Measurements;

/// <summary>A row of a light-curve view, with the numbers of each column that was read.</summary>
internal sealed record Curve(string Id, string Band, Dictionary<string, double[]> Columns)
{
    public double[] this[string column] => Columns[column];

    public static List<Curve> Load(string path, CatalogOptions? options, params string[] columns) =>
        Read(LightCurveView.Of(Catalog.Open(path, options)), columns);

    public static CatalogSummary Inspect(string path, CatalogOptions? options = null) =>
        CatalogCensus.Take(Catalog.Open(path, options), null, CancellationToken.None);

    public static List<Curve> Read(IDataView view, params string[] columns)
    {
        using DataViewRowCursor cursor = view.GetRowCursor(Active(view, columns));
        Func<Curve> current = Reader(cursor, columns);
        var curves = new List<Curve>();
        while (cursor.MoveNext())
            curves.Add(current());
        return curves;
    }

    public static IEnumerable<DataViewSchema.Column> Active(IDataView view, params string[] columns) =>
        columns.Append(LightCurveColumns.ObjectId).Append(LightCurveColumns.Band).Select(name => view.Schema[name]);

    public static Func<Curve> Reader(DataViewRow row, params string[] columns)
    {
        DataViewSchema.Column id = row.Schema[LightCurveColumns.ObjectId];
        Func<string> idOf =
            id.Type is TextDataViewType
                ? Scalar<ReadOnlyMemory<char>, string>(row, id, text => text.ToString())
                : Scalar<long, string>(row, id, number => number.ToString(CultureInfo.InvariantCulture));
        Func<string> bandOf = Scalar<ReadOnlyMemory<char>, string>(row, row.Schema[LightCurveColumns.Band], text =>
            text.ToString()
        );
        var getters = columns.ToDictionary(name => name, name => Numbers(row, row.Schema[name]));
        return () => new Curve(idOf(), bandOf(), getters.ToDictionary(pair => pair.Key, pair => pair.Value()));
    }

    public override string ToString() =>
        $"{Id} {Band}"
        + string.Concat(
            Columns.Values.Select(values =>
                $" [{string.Join(' ', values.Select(x => x.ToString(CultureInfo.InvariantCulture)))}]"
            )
        );

    private static Func<double[]> Numbers(DataViewRow row, DataViewSchema.Column column) =>
        column.Type.RawType switch
        {
            Type type when type == typeof(float) => Scalar<float, double[]>(row, column, value => [value]),
            Type type when type == typeof(double) => Scalar<double, double[]>(row, column, value => [value]),
            Type type when type == typeof(bool) => Scalar<bool, double[]>(row, column, value => [value ? 1 : 0]),
            Type type when type == typeof(VBuffer<float>) => Scalar<VBuffer<float>, double[]>(row, column, values =>
                [.. values.DenseValues().Select(x => (double)x)]
            ),
            Type type when type == typeof(VBuffer<long>) => Scalar<VBuffer<long>, double[]>(row, column, values =>
                [.. values.DenseValues().Select(x => (double)x)]
            ),
            Type type when type == typeof(VBuffer<int>) => Scalar<VBuffer<int>, double[]>(row, column, values =>
                [.. values.DenseValues().Select(x => (double)x)]
            ),
            _ => Scalar<VBuffer<double>, double[]>(row, column, values => [.. values.DenseValues()]),
        };

    private static Func<TResult> Scalar<T, TResult>(
        DataViewRow row,
        DataViewSchema.Column column,
        Func<T, TResult> convert
    )
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        T value = default!;
        return () =>
        {
            getter(ref value);
            return convert(value);
        };
    }
}
