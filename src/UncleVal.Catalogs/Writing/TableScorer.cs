using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using UncleVal.Writing.Columns;

namespace UncleVal.Writing;

/// <summary>
/// Computes the new columns of a catalog's tables: those of each model in each of the catalog's channels. Any number of
/// threads may use it.
/// </summary>
internal sealed class TableScorer : IDisposable
{
    private readonly IReadOnlyList<ScoringModel> models;
    private readonly List<ScoredChannel> channels = [];

    /// <summary>The pass over the whole catalog of each model that needs one.</summary>
    private readonly Dictionary<ScoringModel, Lazy<GroupedDetrending>> passes = [];

    /// <param name="models">Models whose catalogs have the same files.</param>
    /// <param name="options">How to name the columns.</param>
    public TableScorer(IReadOnlyList<ScoringModel> models, ScoringOptions options)
    {
        this.models = models;
        foreach (ScoringModel model in models)
        {
            foreach ((int index, Catalog channel) in model.Catalog.Channels.Index())
                channels.Add(new ScoredChannel(model, index, new NewColumns(model, channel.Roles, options)));
        }

        Added = [.. channels.SelectMany(channel => channel.Columns.Columns)];
        if (Added.CountBy(column => column.FullName).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new UncleValException(
                $"Two stages of the model would both write the column '{repeated}' to the copy of "
                    + $"'{models[0].Catalog.Name}'. Score with one of them at a time."
            );
        }
    }

    /// <summary>All the new columns.</summary>
    public IReadOnlyList<TableColumn> Added { get; }

    /// <summary>
    /// Says what will be scored. A pass over the catalog waits for the first segment, so that a mistake which shows in
    /// a table's columns or in the output's name is reported at once.
    /// </summary>
    public void Begin(ScoringWork work)
    {
        foreach (ScoringModel model in models.Where(model => model.Curves is not null))
        {
            var scan = new CatalogScan(model.Catalog);
            if (scan.NeedsGrouping)
                passes[model] = new Lazy<GroupedDetrending>(() => new GroupedDetrending(model, scan, work));
        }
    }

    /// <summary>
    /// One for each model and channel. A file that has no rows, or lacks a channel, may have fewer.
    /// </summary>
    public IReadOnlyList<ColumnAddition> AdditionsTo(CatalogFile file, ITable table)
    {
        var additions = new List<ColumnAddition>();
        foreach (ScoredChannel channel in channels)
        {
            if (channel.Columns.AdditionTo(table) is { } addition)
                additions.Add(addition);
            else if (!table.IsKnownEmpty() && !channel.Catalog.IsAbsentFrom(table))
                channel.Catalog.Bind(file, table, []); // This fails, and says which column is missing.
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
        IEnumerable<ScoredChannel> present = channels.Where(channel => !channel.Catalog.IsAbsentFrom(table));
        foreach ((ScoredChannel channel, ColumnAddition addition) in present.Zip(additions))
        {
            DetrendedSource? grouped = passes
                .GetValueOrDefault(channel.Model)
                ?.Value.Of(file, segment, channel.Catalog);
            IColumnMaker maker = channel.Model.Curves is null
                ? new Corrections(channel)
                : new DetrendedColumns(channel, grouped);
            scorer.Add(channel, addition, maker);
        }
        return scorer;
    }

    public void Dispose()
    {
        foreach (Lazy<GroupedDetrending> pass in passes.Values.Where(pass => pass.IsValueCreated))
            pass.Value.Dispose();
    }
}
