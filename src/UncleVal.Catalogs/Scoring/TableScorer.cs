using UncleVal.Layouts;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>Computes the new columns of a catalog's tables. Any number of threads may use it.</summary>
internal sealed class TableScorer : IDisposable
{
    private readonly IReadOnlyList<ScoringModel> models;
    private readonly NewColumns[] columns;

    /// <summary>For each model that needs a pass over the whole catalog, that pass.</summary>
    private readonly Lazy<FlatDetrending>?[] passes;

    /// <param name="models">Models whose catalogs have the same files.</param>
    /// <param name="options">How to name the columns.</param>
    public TableScorer(IReadOnlyList<ScoringModel> models, ScoringOptions options)
    {
        this.models = models;
        columns = [.. models.Select(model => new NewColumns(model, options))];
        passes = new Lazy<FlatDetrending>?[models.Count];
        Added = [.. columns.SelectMany(added => added.Columns)];
        if (Added.CountBy(column => column.FullName).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new UncleValException(
                $"Two stages of the model would both write the column '{repeated}' to the copy of "
                    + $"'{models[0].Catalog.Name}'. Score with one of them at a time."
            );
        }
    }

    /// <summary>The new columns of all the models.</summary>
    public IReadOnlyList<TableColumn> Added { get; }

    /// <summary>
    /// Says what will be scored. A pass over the catalog waits for the first segment, so that a mistake which shows in
    /// a table's columns or in the output's name is reported at once.
    /// </summary>
    public void Begin(ScoringWork work)
    {
        foreach ((int i, ScoringModel model) in models.Index())
        {
            if (model.Curves is not null && !model.Catalog.Roles.IsNested)
                passes[i] = new Lazy<FlatDetrending>(() => new FlatDetrending(model, work));
        }
    }

    /// <summary>One for each model, or none for a file without rows that lacks the photometry's columns.</summary>
    public IReadOnlyList<ColumnAddition> AdditionsTo(CatalogFile file, ITable table)
    {
        var additions = new List<ColumnAddition>();
        foreach ((int i, ScoringModel model) in models.Index())
        {
            if (columns[i].AdditionTo(table) is { } addition)
                additions.Add(addition);
            else if (!table.IsKnownEmpty())
                model.Catalog.Bind(file, table, []); // This fails, and says which column is missing.
        }
        return additions;
    }

    /// <summary>Starts on a segment of a table that has rows.</summary>
    public SegmentScorer Open(
        CatalogFile file,
        ITable table,
        int segment,
        IReadOnlyList<ColumnAddition> additions,
        ScoringTally tally
    )
    {
        var scorer = new SegmentScorer(file, table, segment, tally);
        foreach ((int i, ScoringModel model) in models.Index())
        {
            IColumnMaker maker = model.Curves is null
                ? new Corrections(model, columns[i])
                : new DetrendedColumns(model, columns[i], passes[i]?.Value.Of(file, segment));
            scorer.Add(model, columns[i], additions[i], maker);
        }
        return scorer;
    }

    public void Dispose()
    {
        foreach (Lazy<FlatDetrending>? pass in passes)
        {
            if (pass is { IsValueCreated: true })
                pass.Value.Dispose();
        }
    }
}
