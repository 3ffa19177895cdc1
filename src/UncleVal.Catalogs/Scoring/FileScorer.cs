using UncleVal.Conventions;
using UncleVal.Formats;
using UncleVal.Layouts;
using UncleVal.Loading;
using UncleVal.ParquetSplicing;
using UncleVal.ParquetWriting;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>Writes scored copies of a catalog's files. Any number of threads may use it.</summary>
internal sealed class FileScorer
{
    private readonly Catalog catalog;
    private readonly ScoringModel model;
    private readonly ScoringOptions options;
    private readonly CancellationToken cancellation;

    public FileScorer(Catalog catalog, ScoringModel model, ScoringOptions options, CancellationToken cancellation)
    {
        (this.catalog, this.model, this.options, this.cancellation) = (catalog, model, options, cancellation);

        // Every file gets the types of the catalog's first, so that the new columns agree among partitions.
        TableColumn Corrected(TableColumn column) =>
            column with
            {
                Name = column.Name + options.Suffix,
                Kind = column.Kind == ValueKind.Float32 ? ValueKind.Float32 : ValueKind.Float64,
            };
        TableColumn error = Corrected(catalog.Roles.Error);
        TableColumn flag = error with { Name = error.Name + "_flag", Kind = ValueKind.Flag, Unit = null };
        Added = model.Errors.ShiftsFlux ? [error, flag, Corrected(catalog.Roles.Flux)] : [error, flag];
    }

    /// <summary>The corrected error, its flag, and the corrected flux if the model shifts it.</summary>
    public IReadOnlyList<TableColumn> Added { get; }

    public static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    /// <summary>Scores one file.</summary>
    /// <param name="file">The input.</param>
    /// <param name="target">Where the copy goes: CSV if it is so named, and otherwise Parquet.</param>
    /// <param name="overwrite">Whether it may replace a file.</param>
    /// <param name="threads">How many threads to use.</param>
    /// <param name="tally">Receives the counts.</param>
    /// <param name="advance">Told of each batch's share of the file, or 0 where that is not known.</param>
    public void Score(
        CatalogFile file,
        string target,
        bool overwrite,
        int threads,
        ScoringTally tally,
        Action<double> advance
    )
    {
        ITable table = catalog.OpenTable(file);
        ColumnAddition? addition = AdditionTo(file, table);
        if (table is not ParquetTable || IsCsv(target))
        {
            if (IsCsv(target))
                WarnOfLostUnits(table, addition);
            Rewrite(table, addition, target, overwrite, Batches);
            return;
        }

        using AtomicFile output = AtomicFile.Create(target, overwrite);
        if (addition is null)
            FileCopy.Copy(catalog.Layout.Storage, file.Path, output, cancellation);
        else
            ParquetSplicer.Write(catalog.Layout.Storage, file.Path, output, addition, NewValues, threads, cancellation);
        output.Commit();

        IEnumerable<AddedBatch> NewValues(int segment) => Batches(segment, null);

        IEnumerable<AddedBatch> Batches(int segment, IReadOnlyList<int>? wanted)
        {
            if (table.IsKnownEmpty())
                yield break;
            var scorer = new SegmentScorer(catalog, file, table, segment, model, addition!, tally);
            IReadOnlyList<int> columns = wanted ?? scorer.Columns;
            int shape = columns.ToList().IndexOf(addition!.Shape);
            foreach (TableBatch rows in table.Read(segment, columns))
            {
                cancellation.ThrowIfCancellationRequested();
                yield return new AddedBatch(rows, rows.Columns[shape], scorer.Score(rows, columns));
                advance(table is ParquetTable { RowCount: > 0 and long all } ? (double)rows.RowCount / all : 0);
            }
        }
    }

    private static void Rewrite(
        ITable table,
        ColumnAddition? addition,
        string target,
        bool overwrite,
        Func<int, IReadOnlyList<int>, IEnumerable<AddedBatch>> score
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

        IReadOnlyList<TableColumn> columns = addition?.Apply(table.Columns, addition.Added) ?? table.Columns;
        using CsvTableWriter? csv = IsCsv(target) ? new CsvTableWriter(target, columns, overwrite) : null;
        using ParquetTableWriter? parquet = csv is null ? new ParquetTableWriter(target, columns, overwrite) : null;
        int[] all = [.. Enumerable.Range(0, table.Columns.Count)];
        foreach (AddedBatch batch in Enumerable.Range(0, table.SegmentCount).SelectMany(segment => score(segment, all)))
        {
            var rows = new TableBatch(batch.Rows.RowCount, addition!.Apply(batch.Rows.Columns, batch.Added));
            csv?.Write(rows);
            parquet?.Write(rows);
        }
        csv?.Commit();
        parquet?.Commit();
    }

    private void WarnOfLostUnits(ITable table, ColumnAddition? addition)
    {
        if (addition is null || table.IndexOf(catalog.Roles.Flux) is not (>= 0 and int flux))
            return;
        if (catalog.UnitsOf(table, flux, addition.Template) != new PhotometryUnits(catalog.Roles.IsMagnitude, 1, 1))
        {
            catalog.Warn(
                "A CSV file cannot declare the input's units, so the copy would be misread if it were loaded. "
                    + "Write Parquet to keep them."
            );
        }
    }

    /// <summary>Null for a file without rows that lacks the photometry's columns, which is copied as it is.</summary>
    private ColumnAddition? AdditionTo(CatalogFile file, ITable table)
    {
        int error = table.IndexOf(catalog.Roles.Error),
            flux = table.IndexOf(catalog.Roles.Flux);
        if (error < 0 || flux < 0)
        {
            // Binding says which column is missing.
            if (!table.IsKnownEmpty())
                catalog.Bind(file, table, []);
            return null;
        }

        bool Collides(TableColumn column) =>
            column.Nest == table.Columns[error].Nest
            && Added.Any(added => added.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase));
        List<int> existing = [.. Enumerable.Range(0, table.Columns.Count).Where(i => Collides(table.Columns[i]))];
        if (existing.Count > 0 && !options.ReplaceColumns)
        {
            throw new UncleValException(
                $"'{table.Name}' already has the column '{table.Columns[existing[0]].FullName}'. "
                    + "Give the new columns another ending (--suffix), or ask to replace the old ones in the copy "
                    + "(--replace)."
            );
        }

        string?[] units = [table.Columns[error].Unit, null, table.Columns[flux].Unit];
        TableColumn[] columns = [.. Added.Select((added, i) => added with { Unit = units[i] })];

        // A list of errors may be null beside its fluxes, which then still get their flags.
        return new ColumnAddition(error, catalog.Roles.IsNested ? flux : error, columns, existing);
    }
}
