using System.Collections;
using UncleVal.Tables;

namespace UncleVal.Sources.Simulation;

/// <summary>Columns that are read off records. It reuses its buffers, so each thread needs its own.</summary>
/// <param name="nest">The nest whose lists the records fill, or null when a record is a row.</param>
internal sealed class RecordColumns<TRecord>(string? nest = null) : IEnumerable<TableColumn>
{
    private readonly List<(TableColumn Column, Func<TRecord[], int, ColumnData> Read)> columns = [];

    public void Add<T>(string name, Func<TRecord, T> value)
        where T : unmanaged
    {
        var data = new ColumnData<T>();
        ValueKind kind = default(T) switch
        {
            bool => ValueKind.Flag,
            long => ValueKind.Integer,
            float => ValueKind.Float32,
            _ => ValueKind.Float64,
        };
        Add(name, kind, (records, count) =>
        {
            data.Values = Fill(data.Values, records, count, value);
            return data;
        });
    }

    public void Add(string name, string[] dictionary, Func<TRecord, int> code)
    {
        var data = new TextData { Dictionary = dictionary };
        Add(name, ValueKind.Text, (records, count) =>
        {
            data.Codes = Fill(data.Codes, records, count, code);
            return data;
        });
    }

    /// <summary>
    /// The columns of the first <paramref name="count"/> records, cut into lists when there is a nest.
    /// </summary>
    public ColumnData[] Read(TRecord[] records, int count, int[]? offsets = null) =>
        [
            .. columns.Select(column =>
            {
                ColumnData data = column.Read(records, count);
                data.Count = count;
                data.Offsets = offsets;
                return data;
            }),
        ];

    public IEnumerator<TableColumn> GetEnumerator() => columns.Select(column => column.Column).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static T[] Fill<T>(T[] buffer, TRecord[] records, int count, Func<TRecord, T> value)
    {
        T[] values = buffer.Length < count ? new T[count] : buffer;
        for (int i = 0; i < count; i++)
            values[i] = value(records[i]);
        return values;
    }

    private void Add(string name, ValueKind kind, Func<TRecord[], int, ColumnData> read) =>
        columns.Add((new TableColumn(name, kind) { Nest = nest, IsList = nest is not null }, read));
}
