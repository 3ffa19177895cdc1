using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Schema;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Storage;
using UncleVal.Tables;
using Field = Apache.Arrow.Field;

namespace UncleVal.Catalogs.Tests.Formats.Parquet;

public sealed class ParquetSplicerTests
{
    private const string Value = "case when (i + j) % 11 = 0 then null else ((i * 7 + j) % 50 - 5)::float end";
    private const string Values =
        $"case when i % 13 = 0 then null else list_transform(range(i % 40), lambda j: {Value}) end";
    private const string Twice = "case when v >= 0 then 2 * v::double end";
    private const string Missing = "coalesce(v < 0, true)";

    // Nulls at every level come only in the later rows, after batches that have none.
    [TestCase($"{Value} as v, 1 as z", $"v, {Twice} as twice, {Missing} as missing, z", TestName = "Flat")]
    [TestCase(
        $"{Values} as v",
        $"v, list_transform(v, lambda v: {Twice}) as twice, list_transform(v, lambda v: {Missing}) as missing",
        TestName = "TopLevelLists"
    )]
    [TestCase(
        $"case when i % 17 > 0 then {{v: {Values}, z: [i]}} end as lc",
        $"case when lc is not null then {{v: lc.v, twice: list_transform(lc.v, lambda v: {Twice}), "
            + $"missing: list_transform(lc.v, lambda v: {Missing}), z: lc.z}} end as lc",
        TestName = "StructOfLists"
    )]
    [TestCase(
        $"list_transform({Values}, lambda x, k: case when k % 9 > 0 then {{v: x, z: k}} end) as lc",
        "list_transform(lc, lambda s: case when s is not null then "
            + "{v: s.v, twice: case when s.v >= 0 then 2 * s.v::double end, missing: coalesce(s.v < 0, true), z: "
            + "s.z} end) as lc",
        TestName = "ListOfStructs"
    )]
    public void DuckDbFindsTheNewColumnsInEveryNesting(string columns, string expected)
    {
        using var folder = new TempFolder();
        string input = DuckDb.Quote(folder["in.parquet"]);
        string output = DuckDb.Quote(folder["out.parquet"]);
        DuckDb.Query(
            $"""
            copy (select n, {columns} from (select n,
                case when n < 3000 then 22 + 40 * 11 * 13 * 17 else n end as i, 1 as j
                from range(14000) t(n)))
            to {input} (row_group_size 6000, parquet_version v2, compression zstd)
            """
        );
        Splicing.AddTwice(folder["in.parquet"], folder["out.parquet"], column => column.Name == "v");

        Assert.That(
            DuckDb.Query($"describe from {output}"),
            Is.EqualTo(DuckDb.Query($"describe select n, {expected} from {input}"))
        );
        Assert.That(
            DuckDb.Count($"select count(*) from (from {output} intersect select n, {expected} from {input})"),
            Is.EqualTo(14000)
        );
        Assert.That(ReadWithArrow(folder["out.parquet"]).Rows, Is.EqualTo(14000));
    }

    [Test]
    public void ReplacingGivesTheSameTableAsAdding()
    {
        using var folder = new TempFolder();
        DuckDb.Query($"copy (select [1.5::float, -1] as v, 'x' as z) to {DuckDb.Quote(folder["0"])} (format parquet)");
        Splicing.AddTwice(folder["0"], folder["1.parquet"], column => column.Name == "v");
        Splicing.AddTwice(folder["1.parquet"], folder["2.parquet"], column => column.Name == "v");
        Assert.That(
            DuckDb.Query($"select t::varchar from {DuckDb.Quote(folder["2.parquet"])} t")[0][0],
            Is.EqualTo("{'v': [1.5, -1.0], 'twice': [3.0, NULL], 'missing': [false, true], 'z': x}")
        );
    }

    [TestCase(true)]
    [TestCase(false)]
    public void OldListFormsGetAStandardList(bool annotated)
    {
        using var folder = new TempFolder();
        using var element = new PrimitiveNode(
            annotated ? "array" : "v",
            Repetition.Repeated,
            LogicalType.None(),
            PhysicalType.Float
        );
        using Node field = annotated
            ? new GroupNode("v", Repetition.Required, [element], LogicalType.List())
            : element.DeepClone();
        using var schema = new GroupNode("schema", Repetition.Required, [field]);
        using (var writer = new ParquetFileWriter(folder["in"], schema, WriterProperties.GetDefaultWriterProperties()))
        {
            ((ColumnWriter<float>)writer.AppendRowGroup().NextColumn()).WriteBatch(
                4,
                [1, 1, 0, 1],
                [0, 1, 0, 0],
                [1, -2, 3]
            );
            writer.Close();
        }
        Splicing.AddTwice(folder["in"], folder["out"], _ => true);
        Assert.That(
            Splicing.Levels<double>(folder["out"], 1),
            Is.EqualTo((new short[] { 3, 2, 1, 3 }, new short[] { 0, 1, 0, 0 }))
        );
    }

    [Test]
    public void IndexesSortKeysAndStoredSchemasStayTrue()
    {
        using var folder = new TempFolder();
        var metadata = new Dictionary<string, string>
        {
            ["pandas"] = """{"index_columns": ["id"], "columns": [{"name": "v", "field_name": "v"}]}""",
            ["table_meta_yaml"] = "datatype:\n- {name: v, unit: mJy, datatype: float32}\n",
            ["IVOA.VOTable-Parquet.content"] = """<VOTABLE><FIELD name="v"/><FIELD name="id"/></VOTABLE>""",
            ["org.apache.spark.sql.parquet.row.metadata"] = "{}",
            ["author"] = "me",
        };
        var schema = new Apache.Arrow.Schema(
            [new Field("v", FloatType.Default, true, [new("unit", "mJy")]), new Field("id", DurationType.Second, true)],
            metadata
        );
        using var properties = new WriterPropertiesBuilder()
            .EnableWritePageIndex()
            .SortingColumns([new(1, false, false)])
            .Build();
        using var arrowProperties = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder().StoreSchema().Build();
        using (var writer = new ParquetSharp.Arrow.FileWriter(folder["in"], schema, properties, arrowProperties))
        {
            writer.WriteRecordBatch(
                new RecordBatch(
                    schema,
                    [
                        new FloatArray.Builder().Append(1).Build(),
                        new DurationArray.Builder(DurationType.Second).Append(5).Build(),
                    ],
                    1
                )
            );
            writer.Close();
        }
        Splicing.AddTwice(folder["in"], folder["out"], column => column.Name == "v");

        Apache.Arrow.Schema copy = ReadWithArrow(folder["out"]).Schema;
        byte[] bytes = File.ReadAllBytes(folder["out"]);
        var group = ThriftStruct.Parse(
            ThriftStruct.Parse(bytes.AsMemory(^(8 + BitConverter.ToInt32(bytes.AsSpan(^8)))..)).List(4)[0]
        );
        Assert.Multiple(() =>
        {
            Assert.That(
                copy["id"].DataType,
                Is.TypeOf<DurationType>(),
                "Only a stored schema that fits gives this type."
            );
            Assert.That(copy["twice"].Metadata["unit"], Is.EqualTo("mJy"));
            Assert.That(
                copy.Metadata.Keys,
                Is.EquivalentTo(metadata.Keys.Where(key => !key.Contains("spark", StringComparison.Ordinal)))
            );
            Assert.That(
                copy.Metadata.Where(entry => entry.Key != "author").Select(entry => entry.Value),
                Is.All.Contains("twice")
            );
            Assert.That(ThriftStruct.Parse(group.List(4)[0]).Integer(1), Is.EqualTo(3));
            foreach (ThriftStruct chunk in group.List(1).Select(ThriftStruct.Parse))
            {
                var page = ThriftStruct.Parse(
                    ThriftStruct.Parse(bytes.AsMemory((int)chunk.Integer(4)!, (int)chunk.Integer(5)!)).List(1)[0]
                );
                Assert.That(
                    page.Integer(1),
                    Is.EqualTo(chunk.Struct(3)!.Integer(9)),
                    "The offset index leads to the first data page."
                );
            }
        });
    }

    [Test]
    [Long]
    public void OtherWritersFilesKeepTheirValues()
    {
        static string Digest(string path) =>
            "select count(*), sum(hash(t)) from (select columns(lambda c: "
            + $"c not in ('twice', 'missing')) from {DuckDb.Quote(path)}) t";

        using var folder = new TempFolder();
        int spliced = 0;
        foreach (string input in Directory.GetFiles(Needs.Data("public/parquet"), "*.parquet"))
        {
            string output = folder[Path.GetFileName(input)];
            List<object?[]> before;
            try
            {
                before = DuckDb.Query(Digest(input));
                Splicing.AddTwice(input, output, column =>
                    column.Kind is ValueKind.Integer or ValueKind.Float32 or ValueKind.Float64
                    && column.Nest is null
                    && !column.Name.Contains('.', StringComparison.Ordinal)
                );
            }
            catch (Exception e)
                when (e is DuckDB.NET.Data.DuckDBException or UncleValException or ArgumentOutOfRangeException)
            {
                // A file that is damaged on purpose, or has no top-level number.
                continue;
            }
            Assert.That(DuckDb.Query(Digest(output)), Is.EqualTo(before), input);
            Assert.That(
                DuckDb.Count($"select count(missing) + count(*) filter (missing is null) from {DuckDb.Quote(output)}"),
                Is.EqualTo(before[0][0]),
                input
            );
            spliced++;
        }
        Assert.That(spliced, Is.GreaterThan(10));
    }

    [Test]
    public void AChunkLargerThanItsMemorySpillsAndComesBackWhole()
    {
        using var folder = new TempFolder();
        byte[] bytes = new byte[(5 << 20) + 17];
        new Random(1).NextBytes(bytes);
        using (AtomicFile file = AtomicFile.Create(folder["out"]))
        using (var buffer = new SpillStore(2 << 20))
        {
            foreach (byte[] piece in bytes.Chunk(700_001))
                buffer.Add(piece);
            buffer.CopyTo(file, 3);
            file.Commit();
        }
        Assert.That(File.ReadAllBytes(folder["out"]).AsSpan(3).SequenceEqual(bytes));
        Assert.That(Directory.GetFiles(folder.Path), Has.Length.EqualTo(1));
    }

    private static (Apache.Arrow.Schema Schema, int Rows) ReadWithArrow(string path)
    {
        using var reader = new ParquetSharp.Arrow.FileReader(path);
        using Apache.Arrow.Ipc.IArrowArrayStream stream = reader.GetRecordBatchReader();
        int rows = 0;
        while (stream.ReadNextRecordBatchAsync().AsTask().Result is { } batch)
        {
            rows += batch.Length;
            batch.Dispose();
        }
        return (reader.Schema, rows);
    }
}
