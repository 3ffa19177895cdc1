using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using UncleVal.Layouts;
using UncleVal.Tables;
using UncleVal.Writing;
using UncleVal.Writing.Columns;

namespace UncleVal.Scoring;

/// <summary>Scores a frame as the catalog scorer does a file.</summary>
internal static class FrameScorer
{
    /// <summary>
    /// A copy of <paramref name="frame"/>, which the models' catalogs were opened on, with the new columns.
    /// </summary>
    public static DataFrame Score(DataFrame frame, IReadOnlyList<ScoringModel> models, ScoringOptions options)
    {
        CatalogFile file = models[0].Catalog.Files[0];
        ITable table = models[0].Catalog.OpenTable(file);
        using var tables = new TableScorer(models, options);
        if (
            !options.ReplaceColumns && tables.Added.FirstOrDefault(column => table.IndexOf(column) >= 0) is { } existing
        )
        {
            throw new UncleValException(
                $"The DataFrame already has the column '{existing.Name}'. Set another Suffix, or ReplaceColumns."
            );
        }

        IReadOnlyList<ColumnAddition> additions = tables.AdditionsTo(file, table);
        Builder[][] builders = [.. additions.Select(addition => addition.Added.Select(BuilderOf).ToArray())];
        tables.Begin(new ScoringWork([new(file, "")], [file], Threads: 1, options.MemoryBytes, null, default));
        SegmentScorer scorer = tables.Open(file, table, 0, additions, new ScoringTally());
        IReadOnlyList<int> columns = scorer.Columns;
        foreach (TableBatch rows in table.Read(0, columns))
        {
            foreach ((int model, AddedBatch batch) in scorer.Score(rows, columns).Index())
            {
                for (int i = 0; i < batch.Added.Count; i++)
                    builders[model][i].Append(batch.Added[i], rows.RowCount);
            }
        }

        DataFrameColumn[] copies = [.. frame.Columns.Select(column => column.Clone())];
        return new DataFrame(
            ColumnAddition.ApplyAll(additions, copies, i => builders[i].Select(built => built.Build()))
        );
    }

    private static Builder BuilderOf(TableColumn column) =>
        column.Kind switch
        {
            ValueKind.Flag => new Builder<bool>(column, new BooleanDataFrameColumn(column.Name)),
            ValueKind.Float32 => new Builder<float>(column, new SingleDataFrameColumn(column.Name)),
            _ => new Builder<double>(column, new DoubleDataFrameColumn(column.Name)),
        };

    private abstract class Builder
    {
        public abstract void Append(ColumnData data, int rows);

        public abstract DataFrameColumn Build();
    }

    private sealed class Builder<T>(TableColumn column, PrimitiveDataFrameColumn<T> scalars) : Builder
        where T : unmanaged
    {
        private readonly List<VBuffer<T>> vectors = [];

        public override void Append(ColumnData data, int rows)
        {
            T[] values = ((ColumnData<T>)data).Values;
            for (int row = 0; row < rows; row++)
            {
                if (data.Offsets is { } offsets)
                {
                    vectors.Add(
                        new VBuffer<T>(offsets[row + 1] - offsets[row], values[offsets[row]..offsets[row + 1]])
                    );
                }
                else
                {
                    scalars.Append(data.IsNull(row) ? null : values[row]);
                }
            }
        }

        public override DataFrameColumn Build() =>
            column.IsList ? new VBufferDataFrameColumn<T>(column.Name, vectors) : scalars;
    }
}
