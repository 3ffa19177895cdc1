using System.Globalization;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Tests.Stages;

/// <summary>Turns any data view into text that is equal exactly when the values are.</summary>
internal static class Views
{
    public static SchemaShape Shape(DataViewSchema schema) =>
        (SchemaShape)
            typeof(SchemaShape)
                .GetMethod("Create", BindingFlags.Static | BindingFlags.NonPublic)!
                .Invoke(null, [schema])!;

    public static byte[] Zip(ITransformer model, DataViewSchema schema)
    {
        using var zip = new MemoryStream();
        new MLContext().Model.Save(model, schema, zip);
        return zip.ToArray();
    }

    public static ITransformer Load(byte[] zip) => new MLContext().Model.Load(new MemoryStream(zip), out _);

    public static ITransformer Reload(ITransformer model, DataViewSchema schema) => Load(Zip(model, schema));

    public static string[] Rows(IDataView view) => Rows(view.GetRowCursor(view.Schema));

    public static string[] Rows(DataViewRowCursor cursor)
    {
        using (cursor)
        {
            Func<string> read = Reader(cursor);
            List<string> rows = [];
            while (cursor.MoveNext())
                rows.Add(read());
            return [.. rows];
        }
    }

    public static Func<string> Reader(DataViewRow row)
    {
        Func<string>[] readers =
        [
            .. row
                .Schema.Where(column => !column.IsHidden)
                .Select(column =>
                    (Func<string>)
                        typeof(Views)
                            .GetMethod(
                                column.Type is VectorDataViewType ? nameof(Vector) : nameof(Scalar),
                                BindingFlags.Static | BindingFlags.NonPublic
                            )!
                            .MakeGenericMethod(((column.Type as VectorDataViewType)?.ItemType ?? column.Type).RawType)
                            .Invoke(null, [row, column])!
                ),
        ];
        return () => string.Join('|', readers.Select(read => read()));
    }

    private static Func<string> Scalar<T>(DataViewRow row, DataViewSchema.Column column) =>
        Text<T>(row, column, value => [value]);

    private static Func<string> Vector<T>(DataViewRow row, DataViewSchema.Column column) =>
        Text<VBuffer<T>>(row, column, vector => vector.DenseValues().Cast<object?>());

    private static Func<string> Text<T>(
        DataViewRow row,
        DataViewSchema.Column column,
        Func<T, IEnumerable<object?>> items
    )
    {
        ValueGetter<T> get = row.GetGetter<T>(column);
        T value = default!;
        return () =>
        {
            get(ref value);
            return string.Join(' ', items(value).Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)));
        };
    }
}
