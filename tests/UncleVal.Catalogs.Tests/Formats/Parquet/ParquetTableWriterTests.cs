using UncleVal.Formats.Parquet.Writing;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats.Parquet;

public sealed class ParquetTableWriterTests
{
    private static readonly TableColumn[] Columns =
    [
        new("id", ValueKind.Integer),
        new("flux", ValueKind.Float32) { IsList = true, Nest = "lc" },
        new("name", ValueKind.Text),
        new("band", ValueKind.Text) { IsList = true, Nest = "lc" },
        new("flags", ValueKind.Flag) { IsList = true },
        new("ra", ValueKind.Float64),
    ];

    [Test]
    public void DuckDbReadsBackEveryKindWithNullsAndEmptyLists()
    {
        int[] offsets = [0, 2, 2, 2];
        bool[] nullLists = [false, true, false];
        var batch = new TableBatch(
            3,
            [
                new ColumnData<long>
                {
                    Count = 3,
                    Values = [611253698252788430, 0, -3, 99],
                    Nulls = [false, true, false],
                },
                new ColumnData<float>
                {
                    Count = 2,
                    Values = [0, 1.5f],
                    Nulls = [true, false],
                    Offsets = offsets,
                    NullLists = nullLists,
                },
                new TextData
                {
                    Count = 3,
                    Codes = [1, -1, 0],
                    Dictionary = ["", "é"],
                },
                new TextData
                {
                    Count = 2,
                    Codes = [0, -1],
                    Dictionary = ["r"],
                    Offsets = offsets,
                    NullLists = nullLists,
                },
                new ColumnData<bool>
                {
                    Count = 3,
                    Values = [true, false, true],
                    Offsets = [0, 0, 1, 3],
                },
                new ColumnData<double> { Count = 3, Values = [0.1, double.PositiveInfinity, 3] },
            ]
        );
        using var folder = new TempFolder();
        using (var writer = new ParquetTableWriter(folder["t.parquet"], Columns))
        {
            writer.Write(batch);
            writer.Write(batch);
            writer.Commit();
        }

        string[] rows =
        [
            "(611253698252788430, {'flux': [NULL, 1.5], 'band': [r, NULL]}, é, [], 0.1)",
            "(NULL, {'flux': NULL, 'band': NULL}, NULL, [true], inf)",
            "(-3, {'flux': [], 'band': []}, '', [false, true], 3.0)",
        ];
        Assert.That(
            DuckDb
                .Query($"select row(id, lc, name, flags, ra)::varchar from {DuckDb.Quote(folder["t.parquet"])}")
                .Select(row => row[0]),
            Is.EqualTo(rows.Concat(rows))
        );
    }

    [Test]
    public void ATableWithoutRowsIsAValidFileAndAnAbandonedOneIsNoFile()
    {
        using var folder = new TempFolder();
        new ParquetTableWriter(folder["t.parquet"], Columns).Dispose();
        Assert.That(Directory.GetFiles(folder.Path), Is.Empty);

        using var writer = new ParquetTableWriter(folder["t.parquet"], Columns);
        writer.Commit();
        Assert.That(DuckDb.Count($"select count(lc.flux) from {DuckDb.Quote(folder["t.parquet"])}"), Is.Zero);
    }
}
