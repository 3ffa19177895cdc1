using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Storage;

namespace UncleVal.Writing;

/// <summary>A table to score.</summary>
/// <param name="Input">The file.</param>
/// <param name="Target">Its copy's path in the output folder.</param>
/// <param name="IsMargin">Whether its rows repeat those of other files.</param>
internal sealed record PlannedTable(CatalogFile Input, string Target, bool IsMargin = false);

/// <summary>A file that is written after all the tables, by a function of its full path.</summary>
internal sealed record PlannedExtra(string Target, Action<string> Write);

/// <summary>
/// Every file of a scored folder, worked out before any is written. Paths are relative to the folder and joined with
/// '/'.
/// </summary>
internal sealed class CopyPlan
{
    private readonly IStorage storage;
    private readonly CancellationToken cancellation;

    public CopyPlan(Catalog catalog, FileScorer scorer, string output, CancellationToken cancellation)
    {
        CatalogLayout layout = catalog.Layout;
        storage = layout.Storage;
        this.cancellation = cancellation;

        // The copy is elsewhere, so it takes the tables that were found beside the input along.
        if (layout.FindVisits() is { } visits)
            AddCopy(visits, Array.Find(TableNames.VisitTables, visits.EndsWith) ?? Path.GetFileName(visits));
        if (layout.FindObjects() is { } objects)
            AddCopy(objects, Path.GetFileName(objects));

        if (layout.Hats is not null)
        {
            new HatsCopy(catalog, scorer.Added, this, output, cancellation).Plan();
            return;
        }

        // Where two inputs differ only in format, the old extension stays in the name.
        ILookup<string, CatalogFile> byTarget = catalog.Files.ToLookup(
            file => TargetOf(file.RelativePath),
            StringComparer.OrdinalIgnoreCase
        );
        foreach (CatalogFile file in catalog.Files)
        {
            string target = TargetOf(file.RelativePath);
            bool isFree = target == file.RelativePath || byTarget[target].Count() == 1;
            Tables.Add(new PlannedTable(file, isFree ? target : file.RelativePath + Path.GetExtension(target)));
        }
    }

    public List<PlannedTable> Tables { get; } = [];

    /// <summary>In the order of writing. What marks the folder as a catalog comes last.</summary>
    public List<PlannedExtra> Extras { get; } = [];

    public IEnumerable<string> Targets =>
        Tables.Select(table => table.Target).Concat(Extras.Select(extra => extra.Target));

    public void AddCopy(string source, string target) => Extras.Add(new PlannedExtra(target, path =>
            {
                using AtomicFile file = AtomicFile.Create(path, overwrite: true);
                FileCopy.Copy(storage, source, file, cancellation);
                file.Commit();
            }));

    public void AddText(string target, Func<string> text) =>
        Extras.Add(new PlannedExtra(target, path => AtomicFile.WriteText(path, overwrite: true, text())));

    /// <summary>Parquet keeps its name, delimited text becomes CSV, and every other format becomes Parquet.</summary>
    private static string TargetOf(string input)
    {
        string name = input.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? input[..^3] : input;
        if (CatalogScorer.IsOutputName(name))
            return name;
        return TableNames.WithoutExtension(name) + (TableNames.IsPlainText(name) ? ".csv" : ".parquet");
    }
}
