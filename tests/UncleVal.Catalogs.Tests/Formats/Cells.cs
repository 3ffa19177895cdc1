using System.Text;
using UncleVal.Formats;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

/// <summary>A whole table in memory: null, bool, long, double, string, or an array of these in each cell.</summary>
internal sealed record Cells(IReadOnlyList<TableColumn> Columns, List<object?>[] Values)
{
    public IEnumerable<string> Names => Columns.Select(column => column.FullName);

    public List<object?> this[string name] => Values[Names.ToList().IndexOf(name)];

    public static Cells Read(string path) => Read(TableFiles.Open(LocalStorage.Instance, path));

    public static Cells Parse(string text) => Parse(Encoding.UTF8.GetBytes(text));

    public static Cells Parse(byte[] content) => Read(TableFiles.Open(new OneFile(content), "table"));

    /// <summary>The message with which the content is refused, which must name the file.</summary>
    public static string Refusal(byte[] content)
    {
        string message = Assert.Throws<UncleValException>(() => Parse(content))!.Message;
        Assert.That(message, Does.Contain("'table'"));
        return message;
    }

    public static string Refusal(string text) => Refusal(Encoding.UTF8.GetBytes(text));

    public static Cells Read(ITable table)
    {
        int[] readable =
        [
            .. Enumerable.Range(0, table.Columns.Count).Where(i => table.Columns[i].Kind != ValueKind.Unsupported),
        ];
        List<object?>[] values = [.. readable.Select(_ => new List<object?>())];
        foreach (
            TableBatch batch in Enumerable
                .Range(0, table.SegmentCount)
                .SelectMany(segment => table.Read(segment, readable))
        )
        {
            foreach ((List<object?> column, ColumnData data) in values.Zip(batch.Columns))
                column.AddRange(Enumerable.Range(0, batch.RowCount).Select(row => Cell(data, row)));
        }
        return new Cells([.. readable.Select(i => table.Columns[i])], values);
    }

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new System.IO.Compression.GZipStream(packed, System.IO.Compression.CompressionMode.Compress))
            gzip.Write(content);
        return packed.ToArray();
    }

    private static object? Cell(ColumnData data, int row) =>
        data.Offsets is not { } offsets ? Value(data, row)
        : data.NullLists?[row] == true ? null
        : Enumerable.Range(offsets[row], offsets[row + 1] - offsets[row]).Select(i => Value(data, i)).ToArray();

    private static object? Value(ColumnData data, int index) =>
        data.IsNull(index)
            ? null
            : data switch
            {
                ColumnData<bool> flags => flags.Span[index],
                ColumnData<long> integers => integers.Span[index],
                ColumnData<float> reals => (double)reals.Span[index],
                ColumnData<double> reals => reals.Span[index],
                _ => ((TextData)data)[index],
            };

    private sealed class OneFile(byte[] content) : IStorage
    {
        public bool FileExists(string path) => true;

        public Stream OpenRead(string path) => new MemoryStream(content, writable: false);

        public long Length(string path) => content.Length;

        public IReadOnlyList<string> ListFiles(string folder) => [];
    }
}
