using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;

namespace UncleVal.Writing.Columns;

/// <summary>Scores the batches of one segment of a file with every model, on one thread.</summary>
internal sealed class SegmentScorer(CatalogFile file, ITable table, int segment, ScoringTally tally)
{
    private readonly List<Part> parts = [];

    /// <summary>The table's columns that must be read.</summary>
    public IReadOnlyList<int> Columns => [.. parts.SelectMany(part => part.Binding.Columns).Distinct()];

    public void Add(ScoredChannel channel, ColumnAddition addition, IColumnMaker maker)
    {
        TableBinding binding = channel.Catalog.Bind(file, table, maker.Columns, maker.NeedsLightCurves);
        BandCheck? bands = channel.Model.Errors?.Bands is { } known ? new BandCheck(known, file, segment) : null;
        parts.Add(new Part(channel, binding, maker, bands, addition.Shape));
    }

    /// <summary>
    /// Each addition's new columns for a batch that was read with the given columns. They hold until the next call.
    /// </summary>
    public AddedBatch[] Score(TableBatch rows, IReadOnlyList<int> columns)
    {
        var scored = new AddedBatch[parts.Count];
        var errors = new ColumnData[parts.Count];
        foreach ((int i, Part part) in parts.Index())
        {
            BoundBatch batch = part.Binding.Bind(rows, columns);
            ColumnData[] added = part.Maker.Make(batch, tally);
            bool[]? nullLists = part.Binding.DataOf(part.Binding.Catalog.Roles.Flux)!.NullLists;
            foreach (ColumnData column in added)
            {
                column.Offsets = batch.Offsets;
                column.NullLists = nullLists;
            }

            errors[i] = added[part.Channel.Columns.Quantities.IndexOf(Quantity.Error)];
            if (errors[i].Nulls is not null)
                part.Bands?.Inspect(batch);
            int shape = Enumerable.Range(0, columns.Count).First(place => columns[place] == part.Shape);
            scored[i] = new AddedBatch(rows, rows.Columns[shape], added);
        }

        // Channels hold different measurements, whereas the models of one channel see the same.
        foreach (int channel in parts.Select(part => part.Channel.Index).Distinct())
        {
            ColumnData[] own = [.. errors.Where((_, i) => parts[i].Channel.Index == channel)];
            tally.AddMeasurements(own.Max(error => error.Count), CountComplete(own));
        }
        return scored;
    }

    /// <summary>The number of measurements that have every one of the new errors.</summary>
    private static int CountComplete(ColumnData[] errors)
    {
        int count = errors.Min(error => error.Count);
        bool[][] masks = [.. errors.Select(error => error.Nulls).OfType<bool[]>()];
        if (masks.Length <= 1)
            return count - masks.Sum(mask => mask.AsSpan(0, count).Count(true));

        int complete = 0;
        for (int i = 0; i < count; i++)
        {
            bool isNull = false;
            foreach (bool[] mask in masks)
                isNull |= mask[i];
            complete += isNull ? 0 : 1;
        }
        return complete;
    }

    private sealed record Part(
        ScoredChannel Channel,
        TableBinding Binding,
        IColumnMaker Maker,
        BandCheck? Bands,
        int Shape
    );
}
