using UncleVal.Formats.Text;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats;

public sealed class CsvTableWriterTests
{
    [Test]
    [SetCulture("de-DE")]
    public void DuckDbReadsBackEveryNumber()
    {
        var random = new Random(1);
        const int Rows = 2000;
        double[] doubles =
        [
            double.NegativeInfinity,
            .. Enumerable.Range(1, Rows - 1).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64())),
        ];
        float[] singles = [.. doubles.Select(_ => (random.NextSingle() - 0.5f) * 1e6f)];
        long[] ids = [.. doubles.Select(_ => random.NextInt64(long.MinValue, long.MaxValue))];
        bool[] nulls = [.. ids.Select(id => id % 5 == 0)];
        using var folder = new TempFolder();
        Write(
            folder["x.csv"],
            Rows,
            (new("d", ValueKind.Float64), new ColumnData<double> { Values = doubles }),
            (new("f", ValueKind.Float32), new ColumnData<float> { Values = singles }),
            (new("i", ValueKind.Integer), new ColumnData<long> { Values = ids, Nulls = nulls })
        );

        List<object?[]> rows = DuckDb.Query(
            $"from read_csv({DuckDb.Quote(folder["x.csv"])}, types = {{d: double, f: float, i: bigint}})"
        );
        Assert.That(rows.Select(row => row[0]), Is.EqualTo(doubles));
        Assert.That(rows.Select(row => row[1]), Is.EqualTo(singles));
        Assert.That(rows.Select(row => row[2]), Is.EqualTo(ids.Select(id => id % 5 == 0 ? null : (long?)id)));
        Assert.That(Cells.Read(folder["x.csv"])["d"], Is.EqualTo(doubles));
    }

    [Test]
    public void TextStaysTextAndNumbersAreLeftAlone()
    {
        string[] kept =
        [
            "a,\"b\"\nc",
            " é ",
            "#1",
            "007",
            "-5.5e-3",
            "+12 34 56.7",
            "-28:06:36",
            "-28d06m36s",
            "--",
            "a=b",
        ];
        string[] formulas = ["=1+1", "@SUM(A1)", "+A1", "-2+3", "-cmd|x", "\t=1", " =1"];
        string[] all = [.. kept, .. formulas];
        using var folder = new TempFolder();
        Write(
            folder["x.csv"],
            all.Length,
            (
                new("=name", ValueKind.Text),
                new TextData { Dictionary = all, Codes = [.. Enumerable.Range(0, all.Length)] }
            )
        );

        List<object?[]> rows = DuckDb.Query(
            $"select \"'=name\" from read_csv({DuckDb.Quote(folder["x.csv"])}, header = true, delim = ',')"
        );
        Assert.That(rows.Select(row => row[0]), Is.EqualTo(kept.Concat(formulas.Select(text => "'" + text))));
    }

    [Test]
    public void ListsAreWrittenAsArrays()
    {
        using var folder = new TempFolder();
        Write(
            folder["x.csv"],
            3,
            (
                new("x", ValueKind.Integer) { IsList = true, Nest = "lc" },
                new ColumnData<long>
                {
                    Values = [1, 0],
                    Nulls = [false, true],
                    Offsets = [0, 2, 2, 2],
                    NullLists = [false, false, true],
                }
            ),
            (
                new("b", ValueKind.Text) { IsList = true },
                new TextData
                {
                    Dictionary = ["g"],
                    Codes = [0, 0, -1],
                    Offsets = [0, 1, 2, 3],
                }
            )
        );
        Assert.That(
            File.ReadAllText(folder["x.csv"]),
            Is.EqualTo("lc.x,b\n\"[1,null]\",\"[\"\"g\"\"]\"\n\"[]\",\"[\"\"g\"\"]\"\n,\"[null]\"\n")
        );
    }

    [Test]
    public void AnUnfinishedFileLeavesNothing()
    {
        using var folder = new TempFolder();
        new CsvTableWriter(folder["x.csv"], [new("a", ValueKind.Flag)]).Dispose();
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    private static void Write(string path, int rows, params (TableColumn Column, ColumnData Data)[] columns)
    {
        using var writer = new CsvTableWriter(path, [.. columns.Select(pair => pair.Column)]);
        writer.Write(new TableBatch(rows, [.. columns.Select(pair => pair.Data)]));
        writer.Commit();
    }
}
