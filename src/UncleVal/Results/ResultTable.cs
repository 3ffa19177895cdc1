using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Splits;
using UncleVal.Tables;

namespace UncleVal.Results;

/// <summary>
/// The columns of a table of results, each with its meaning and the way to get it from a row. From them come both the
/// table's files and its data view. A unit is spelled as in the IVOA's VOUnits, and a UCD as in its UCD1+.
/// </summary>
internal sealed class ResultTable<TRow>(string tableName, string tableDescription)
{
    private const int RowsPerBatch = 16_384;

    private readonly List<(ColumnHeader Header, Func<TRow[], ColumnData> DataOf)> stored = [];
    private readonly List<ViewColumn> viewed = [];

    /// <summary>The columns as a data view has them.</summary>
    public IReadOnlyList<ViewColumn> ViewColumns => viewed;

    /// <summary>Adds objectId, which keeps the catalog's own type: text, or an integer of 64 bits.</summary>
    public ResultTable<TRow> Id(bool isText, Func<TRow, ObjectKey> key)
    {
        const string Ucd = "meta.id;meta.main";
        const string Description = "The object's id in the catalog";
        if (isText)
            return Text("objectId", Ucd, Description, row => key(row).ToString());
        Store<long>(new("objectId", ValueKind.Integer), Ucd, Description, row => key(row).Number);
        return Show("objectId", NumberDataViewType.Int64, row => key(row).Number);
    }

    /// <summary>Adds ra and dec. The files go without them unless <paramref name="isKnown"/>.</summary>
    public ResultTable<TRow> Position(bool isKnown, Func<TRow, double> ra, Func<TRow, double> dec) =>
        isKnown
            ? Number("ra", "deg", "pos.eq.ra;meta.main", "Right ascension", ra)
                .Number("dec", "deg", "pos.eq.dec;meta.main", "Declination", dec)
            : Show("ra", NumberDataViewType.Double, ra).Show("dec", NumberDataViewType.Double, dec);

    /// <summary>Adds a column of double precision, whose NaN is a null in the files.</summary>
    public ResultTable<TRow> Number(string name, string? unit, string ucd, string description, Func<TRow, double> value)
    {
        var column = new TableColumn(name, ValueKind.Float64) { Unit = unit };
        Store<double>(column, ucd, description, row => value(row), double.NaN);
        return Show(name, NumberDataViewType.Double, value);
    }

    /// <summary>Adds a column of single precision, whose NaN is a null in the files.</summary>
    public ResultTable<TRow> Number(string name, string? unit, string ucd, string description, Func<TRow, float> value)
    {
        var column = new TableColumn(name, ValueKind.Float32) { Unit = unit };
        Store<float>(column, ucd, description, row => value(row), float.NaN);
        return Show(name, NumberDataViewType.Single, value);
    }

    public ResultTable<TRow> Count(string name, string description, Func<TRow, int> value)
    {
        Store<long>(new(name, ValueKind.Integer), "meta.number", description, row => value(row));
        return Show(name, NumberDataViewType.Int32, value);
    }

    /// <summary>Adds a flag, whose null is false in the view.</summary>
    public ResultTable<TRow> Flag(string name, string description, Func<TRow, bool?> value)
    {
        Store(new(name, ValueKind.Flag), "meta.code", description, value);
        return Show(name, BooleanDataViewType.Instance, row => value(row) ?? false);
    }

    /// <summary>Adds text. Prefer an empty text to a null, which astropy reads from Parquet as "None".</summary>
    public ResultTable<TRow> Text(string name, string ucd, string description, Func<TRow, string?> value)
    {
        TextData DataOf(TRow[] rows)
        {
            string?[] texts = Array.ConvertAll(rows, row => value(row));
            return new TextData
            {
                Count = rows.Length,
                Dictionary = Array.ConvertAll(texts, text => text ?? ""),
                Codes = [.. texts.Select((text, index) => text is null ? -1 : index)],
            };
        }

        stored.Add((new ColumnHeader(new TableColumn(name, ValueKind.Text), ucd, description), DataOf));
        return Show(name, TextDataViewType.Instance, row => value(row).AsMemory());
    }

    /// <summary>
    /// Writes the rows as they come, in the format that the extension names. The file appears only when it is complete.
    /// </summary>
    public void Save(IEnumerable<TRow> rows, string path, bool overwrite, ResultProvenance? provenance)
    {
        ColumnHeader[] columns = [.. stored.Select(column => column.Header)];
        var header = new ResultHeader(tableName, tableDescription, columns, (provenance ?? new()).Entries());
        IEnumerable<TableBatch> batches = rows.Chunk(RowsPerBatch)
            .Select(batch => new TableBatch(batch.Length, [.. stored.Select(column => column.DataOf(batch))]));
        ResultFormats.For(path)(header, batches, path, overwrite);
    }

    /// <summary>The rows as a data view, whose columns begin with a capital. Each cursor reads them anew.</summary>
    public IDataView View(IEnumerable<TRow> rows) => new ResultView<TRow>(rows, [.. viewed]);

    /// <summary>A value is stored as a null if it is null, or equals <paramref name="missing"/>.</summary>
    private void Store<T>(TableColumn column, string ucd, string description, Func<TRow, T?> value, T? missing = null)
        where T : unmanaged
    {
        ColumnData<T> DataOf(TRow[] rows)
        {
            T?[] values = Array.ConvertAll(rows, row => value(row));
            return new ColumnData<T>
            {
                Count = rows.Length,
                Values = Array.ConvertAll(values, cell => cell.GetValueOrDefault()),
                Nulls = Array.ConvertAll(values, cell => Nullable.Equals(cell, missing)),
            };
        }

        stored.Add((new ColumnHeader(column, ucd, description), DataOf));
    }

    private ResultTable<TRow> Show<T>(string name, DataViewType type, Func<TRow, T> value)
    {
        viewed.Add(new ViewColumn(char.ToUpperInvariant(name[0]) + name[1..], type, value));
        return this;
    }
}
