using System.Collections;
using System.Globalization;
using System.Text.Json;
using DuckDB.NET.Data;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats.Parquet;

public class ParquetTableTests
{
    /// <summary>
    /// Kept open, because there are a thousand queries and a new connection costs more than any of them.
    /// </summary>
    private DuckDBConnection duckDb;

    [OneTimeSetUp]
    public void Connect()
    {
        duckDb = new DuckDBConnection("DataSource=:memory:;threads=1");
        duckDb.Open();
    }

    [OneTimeTearDown]
    public void Disconnect() => duckDb.Dispose();

    [Test]
    public void ByteStreamSplitColumnsEqualTheirPlainTwins(
        [Values("float16", "float", "double", "int32", "int64", "decimal")] string type
    )
    {
        var table = ParquetTable.Open(
            LocalStorage.Instance,
            Needs.Data("public/parquet/byte_stream_split_extended.gzip.parquet")
        );
        List<string> CellsOf(string name) => Cells(table, table.IndexOf(new TableColumn(name, default)));

        Assert.That(CellsOf(type + "_byte_stream_split"), Has.Count.EqualTo(200).And.EqualTo(CellsOf(type + "_plain")));
    }

    [Test]
    public void EveryPublicFileGivesTheValuesOfDuckDbOrNamesTheCause()
    {
        int compared = 0;
        List<string> different = [];
        List<string> unreadByDuckDb = [];
        foreach (string path in Directory.GetFiles(Needs.Data("public/parquet"), "*.parquet"))
        {
            var table = ParquetTable.Open(LocalStorage.Instance, path);
            for (int i = 0; i < table.Columns.Count; i++)
            {
                TableColumn column = table.Columns[i];
                if (column.Kind == ValueKind.Unsupported)
                {
                    Assert.That(
                        () => Cells(table, i),
                        Throws
                            .TypeOf<UncleValException>()
                            .With.Message.Contains(column.Name)
                            .And.Message.Contains(": it ")
                    );
                    continue;
                }
                List<string> ours = Cells(table, i);
                try
                {
                    List<string> theirs = CellsByDuckDb(path, column);
                    if (!ours.SequenceEqual(theirs))
                    {
                        different.Add(
                            $"{path} {column.FullName}: "
                                + $"{ours.Zip(theirs).FirstOrDefault(pair => pair.First != pair.Second)}"
                        );
                    }

                    compared++;
                }
                catch (DuckDBException)
                {
                    unreadByDuckDb.Add($"{Path.GetFileName(path)} {column.FullName}");
                }
            }
        }
        TestContext.Out.WriteLine(
            $"{compared} columns compared; DuckDB could not give: {string.Join(", ", unreadByDuckDb)}"
        );
        Assert.That(different, Is.Empty, string.Join('\n', different));
        Assert.That(compared, Is.GreaterThan(10 * unreadByDuckDb.Count));
    }

    [TestCase("v1", "snappy")]
    [TestCase("v2", "zstd")]
    [TestCase("v2", "brotli")]
    public void NullsAndListsSurviveBatchAndRowGroupBoundaries(string version, string codec)
    {
        using var folder = new TempFolder();
        string path = folder["lists.parquet"];
        DuckDb.Query(
            $$"""
            copy (select i as id, if(i % 7 = 0, null, 'name' || i) as name,
                if(i > 9000 and i % 3 = 0, null, i / 4)::float as x,
                if(i % 11 = 5, null,
                    list_transform(range(i * 7919 % 40), k -> if((i + k) % 13 = 0, null, i + k / 2))) as sparse,
                list_transform(range(if(i = 4000, 90000, 1 + i % 9)),
                k -> {'band': ['g', 'r', 'F158'][1 + k % 3], 'bad': (i + k) % 5 = 0}) as lc
                from range(12000) t(i))
            to {{DuckDb.Quote(path)}} (parquet_version {{version}}, compression {{codec}}, row_group_size 10240)
            """
        );

        var table = ParquetTable.Open(LocalStorage.Instance, path);

        Assert.That(
            table.Columns.Select(column => column.FullName),
            Is.EqualTo(new[] { "id", "name", "x", "sparse", "lc.band", "lc.bad" })
        );
        Assert.That(table.SegmentCount, Is.EqualTo(2));
        Assert.That(table.Read(0, [3]).Count(), Is.GreaterThan(3));
        for (int i = 0; i < table.Columns.Count; i++)
        {
            Assert.That(
                Cells(table, i).SequenceEqual(CellsByDuckDb(path, table.Columns[i])),
                table.Columns[i].FullName
            );
        }
    }

    [TestCase(0, "is empty")]
    [TestCase(200, "truncated")]
    public void AFileThatIsCutShortIsNamed(int length, string cause)
    {
        using var folder = new TempFolder();
        string path = folder["cut.parquet"];
        DuckDb.Query($"copy (from range(1000)) to {DuckDb.Quote(path)}");
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..length]);

        Assert.That(
            () => ParquetTable.Open(LocalStorage.Instance, path),
            Throws.TypeOf<UncleValException>().With.Message.Contains(path).And.Message.Contains(cause)
        );
    }

    [Test]
    public void DamagedBytesRaiseOnlyOurOwnError()
    {
        using var folder = new TempFolder();
        string path = folder["damaged.parquet"];
        DuckDb.Query(
            "copy (select i, ['g', 'rr', null] b, range(i % 5)::float[] x from range(50) t(i)) to "
                + $"{DuckDb.Quote(path)} (compression uncompressed)"
        );
        byte[] whole = File.ReadAllBytes(path);
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] bytes = [.. whole];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(path, bytes);
            try
            {
                var table = ParquetTable.Open(LocalStorage.Instance, path);
                for (int i = 0; i < table.Columns.Count; i++)
                    Cells(table, i);
            }
            catch (UncleValException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.GreaterThan(50));
    }

    private static List<string> Cells(ParquetTable table, int column)
    {
        var cells = new List<string>();
        foreach (
            TableBatch batch in Enumerable
                .Range(0, table.SegmentCount)
                .SelectMany(segment => table.Read(segment, [column]))
        )
        {
            ColumnData data = batch.Columns[0];
            object? Value(int i) =>
                data.IsNull(i)
                    ? null
                    : data switch
                    {
                        ColumnData<bool> flags => flags.Values[i],
                        ColumnData<long> integers => integers.Values[i],
                        ColumnData<float> singles => singles.Values[i],
                        ColumnData<double> doubles => doubles.Values[i],
                        _ => ((TextData)data)[i],
                    };
            for (int row = 0; row < batch.RowCount; row++)
            {
                cells.Add(
                    Show(
                        data.Offsets is not { } offsets ? Value(row)
                        : data.NullLists?[row] == true ? null
                        : Enumerable.Range(offsets[row], offsets[row + 1] - offsets[row]).Select(Value)
                    )
                );
            }
        }
        return cells;
    }

    private List<string> CellsByDuckDb(string path, TableColumn column)
    {
        string file = $"read_parquet({DuckDb.Quote(path)}, binary_as_string = true)";
        string Quoted(string name) => string.Join('.', name.Split('.').Select(part => $"\"{part}\""));
        string type = (string)Query($"describe select {Quoted(column.Nest ?? column.Name)} from {file}")[0][1]!;
        string value =
            column.Nest is not null && type.EndsWith("[]", StringComparison.Ordinal)
                ? $"list_transform({Quoted(column.Nest)}, e -> e.{Quoted(column.Name)})"
                : Quoted(column.FullName);
        if (column.Unit?.StartsWith("unix", StringComparison.Ordinal) == true)
            value = $"epoch_{column.Unit[^2..]}({value})";
        else if (type.StartsWith("DECIMAL", StringComparison.Ordinal))
            value += column.Kind == ValueKind.Float64 ? "::double" : "::bigint";
        return
        [
            .. Query($"select to_json({value})::text, {(column.IsList ? "null" : value)} from {file}")
                .Select(row => Show(row, column)),
        ];
    }

    private List<object?[]> Query(string sql)
    {
        using DuckDBCommand command = duckDb.CreateCommand();
        command.CommandText = sql;
        using DuckDBDataReader reader = command.ExecuteReader();
        var rows = new List<object?[]>();
        while (reader.Read())
            rows.Add([reader.IsDBNull(0) ? null : reader[0], reader.IsDBNull(1) ? null : reader[1]]);
        return rows;
    }

    /// <summary>Lists come as JSON, because DuckDB.NET has no type for a list of numbers with nulls in it.</summary>
    private static string Show(object?[] row, TableColumn column) =>
        !column.IsList || row[0] is null
            ? Show(row[1])
            : Show(
                JsonDocument
                    .Parse((string)row[0]!)
                    .RootElement.EnumerateArray()
                    .Select(
                        object? (item) =>
                            item.ValueKind switch
                            {
                                JsonValueKind.Null => null,
                                JsonValueKind.Number => item.GetDouble(),
                                _ => item.ToString(),
                            }
                    )
            );

    private static string Show(object? value) =>
        value switch
        {
            null => "null",
            string text => text,
            IEnumerable items => $"[{string.Join(',', items.Cast<object?>().Select(Show))}]",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };
}
