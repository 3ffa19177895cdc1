using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Formats.Parquet.Writing;
using UncleVal.Formats.Text;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Storage;
using UncleVal.Tables;
using UncleVal.Writing.Columns;

namespace UncleVal.Writing;

/// <summary>Writes scored copies of a catalog's files. Any number of threads may use it.</summary>
internal sealed class FileScorer(Catalog catalog, TableScorer tables, CancellationToken cancellation)
{
    /// <summary>The new columns.</summary>
    public IReadOnlyList<TableColumn> Added => tables.Added;

    public static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    /// <summary>Scores one file.</summary>
    /// <param name="file">The input.</param>
    /// <param name="target">Where the copy goes: CSV if it is so named, and otherwise Parquet.</param>
    /// <param name="overwrite">Whether it may replace a file.</param>
    /// <param name="threads">How many threads to use.</param>
    /// <param name="tally">Receives the counts.</param>
    /// <param name="commits">Takes a copy of a Parquet file, which may not yet have its name on return.</param>
    /// <param name="advance">Told of each batch's share of the file, or 0 where that is not known.</param>
    public void Score(
        CatalogFile file,
        string target,
        bool overwrite,
        int threads,
        ScoringTally tally,
        CommitQueue commits,
        Action<double> advance
    )
    {
        ITable table = catalog.OpenTable(file);
        IReadOnlyList<ColumnAddition> additions = tables.AdditionsTo(file, table);
        if (table is not ParquetTable || IsCsv(target))
        {
            if (IsCsv(target) && additions.Count > 0)
                WarnOfLostUnits(table, additions[0]);
            Rewrite(table, additions, target, overwrite, Batches);
            return;
        }

        AtomicFile output = AtomicFile.Create(target, overwrite);
        try
        {
            IStorage storage = catalog.Layout.Storage;
            if (additions.Count == 0)
                FileCopy.Copy(storage, file.Path, output, cancellation);
            else
                ParquetSplicer.Write(storage, file.Path, output, additions, NewValues, threads, cancellation);
        }
        catch
        {
            output.Dispose();
            throw;
        }
        commits.Add(output);

        IEnumerable<AddedBatch[]> NewValues(int segment) => Batches(segment, null);

        IEnumerable<AddedBatch[]> Batches(int segment, IReadOnlyList<int>? wanted)
        {
            if (table.IsKnownEmpty())
                yield break;
            SegmentScorer scorer = tables.Open(file, table, segment, additions, tally);
            IReadOnlyList<int> columns = wanted ?? scorer.Columns;
            foreach (TableBatch rows in table.Read(segment, columns))
            {
                cancellation.ThrowIfCancellationRequested();
                yield return scorer.Score(rows, columns);
                advance(table is ParquetTable { RowCount: > 0 and long all } ? (double)rows.RowCount / all : 0);
            }
        }
    }

    private static void Rewrite(
        ITable table,
        IReadOnlyList<ColumnAddition> additions,
        string target,
        bool overwrite,
        Func<int, IReadOnlyList<int>, IEnumerable<AddedBatch[]>> score
    )
    {
        if (table.Columns.FirstOrDefault(column => column.Kind == ValueKind.Unsupported) is { } unsupported)
        {
            throw new UncleValException(
                $"Column '{unsupported.FullName}' of '{table.Name}' has a type that cannot be converted, and scoring "
                    + "keeps every column. "
                    + (
                        table is ParquetTable
                            ? "Write a .parquet file instead."
                            : "Convert the table to Parquet first, or drop the column."
                    )
            );
        }

        IReadOnlyList<TableColumn> columns = ColumnAddition.ApplyAll(additions, table.Columns, i => additions[i].Added);
        using CsvTableWriter? csv = IsCsv(target) ? new CsvTableWriter(target, columns, overwrite) : null;
        using ParquetTableWriter? parquet = csv is null ? new ParquetTableWriter(target, columns, overwrite) : null;
        int[] all = [.. Enumerable.Range(0, table.Columns.Count)];
        IEnumerable<int> segments = Enumerable.Range(0, table.SegmentCount);
        foreach (AddedBatch[] added in segments.SelectMany(segment => score(segment, all)))
        {
            TableBatch stored = added[0].Rows;
            TableBatch rows = stored with
            {
                Columns = ColumnAddition.ApplyAll(additions, stored.Columns, i => added[i].Added),
            };
            csv?.Write(rows);
            parquet?.Write(rows);
        }
        csv?.Commit();
        parquet?.Commit();
    }

    private void WarnOfLostUnits(ITable table, ColumnAddition addition)
    {
        if (table.IndexOf(catalog.Roles.Flux) is not (>= 0 and int flux))
            return;
        if (catalog.NeedsDeclaredUnits(table, flux, addition.Template))
        {
            catalog.Warn(
                "A CSV file cannot declare the input's units, so the copy would be misread if it were loaded. "
                    + "Write Parquet to keep them."
            );
        }
    }
}
