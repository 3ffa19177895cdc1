using ParquetSharp;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Catalogs.Tests.Formats.Parquet;

/// <summary>A splice simple enough for SQL to check.</summary>
internal static class Splicing
{
    /// <summary>
    /// Adds "twice", which is null where the template is null or negative, and "missing", which says so.
    /// </summary>
    public static void AddTwice(string input, string output, Func<TableColumn, bool> isTemplate)
    {
        var table = ParquetTable.Open(LocalStorage.Instance, input);
        int template = table.Columns.ToList().FindIndex(column => isTemplate(column));
        TableColumn like = table.Columns[template];
        var addition = new ColumnAddition(
            template,
            template,
            [
                like with
                {
                    Name = "twice",
                    Kind = ValueKind.Float64,
                },
                like with
                {
                    Name = "missing",
                    Kind = ValueKind.Flag,
                    Unit = null,
                },
            ],
            [.. Enumerable.Range(0, table.Columns.Count).Where(i => table.Columns[i].Name is "twice" or "missing")]
        );

        using AtomicFile file = AtomicFile.Create(output);
        IEnumerable<AddedBatch[]> Compute(int group) =>
            table.Read(group, [template]).Select(rows => new[] { Twice(rows) });
        ParquetSplicer.Write(
            LocalStorage.Instance,
            input,
            file,
            [addition],
            Compute,
            threads: 3,
            CancellationToken.None
        );
        file.Commit();
    }

    /// <summary>The levels of a leaf, as Arrow's C++ library decodes them.</summary>
    public static (short[] Definitions, short[] Repetitions) Levels<T>(string path, int leaf)
        where T : unmanaged
    {
        using var reader = new ParquetFileReader(path);
        using RowGroupReader group = reader.RowGroup(0);
        using var column = (ColumnReader<T>)group.Column(leaf);
        short[] definitions = new short[100];
        short[] repetitions = new short[100];
        int count = (int)column.ReadBatch(100, definitions, repetitions, new T[100], out _);
        return (definitions[..count], repetitions[..count]);
    }

    private static AddedBatch Twice(TableBatch batch)
    {
        ColumnData data = batch.Columns[0];
        double[] values =
        [
            .. Enumerable
                .Range(0, data.Count)
                .Select(i =>
                    data switch
                    {
                        ColumnData<float> singles => 2.0 * singles.Values[i],
                        ColumnData<double> doubles => 2 * doubles.Values[i],
                        _ => 2.0 * ((ColumnData<long>)data).Values[i],
                    }
                ),
        ];
        bool[] missing = [.. values.Select((value, i) => data.IsNull(i) || value < 0)];
        return new AddedBatch(
            batch,
            data,
            [
                new ColumnData<double>
                {
                    Count = data.Count,
                    Values = values,
                    Nulls = missing.Contains(true) ? missing : null,
                },
                new ColumnData<bool> { Count = data.Count, Values = missing },
            ]
        );
    }
}
