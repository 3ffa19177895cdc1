using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using UncleVal.Loading;
using UncleVal.Scoring;
using UncleVal.Tables;

namespace UncleVal.DataFrames;

/// <summary>Scores a frame as the catalog scorer does a file.</summary>
internal static class FrameScorer
{
    /// <summary>
    /// A copy of <paramref name="frame"/>, which <paramref name="catalog"/> was opened on, with the corrected columns.
    /// </summary>
    public static DataFrame Score(DataFrame frame, Catalog catalog, ScoringModel model, ScoringOptions options)
    {
        ITable table = catalog.OpenTable(catalog.Files[0]);
        IReadOnlyList<TableColumn> columns = new FileScorer(catalog, model, options, CancellationToken.None).Added;
        int[] existing = [.. columns.Select(table.IndexOf).Where(index => index >= 0)];
        if (existing.Length > 0 && !options.ReplaceColumns)
        {
            throw new UncleValException(
                $"The DataFrame already has the column '{table.Columns[existing[0]].Name}'. "
                    + "Set another Suffix, or ReplaceColumns."
            );
        }

        var addition = new ColumnAddition(
            table.IndexOf(catalog.Roles.Error),
            table.IndexOf(catalog.Roles.Flux),
            columns,
            existing
        );
        var scorer = new SegmentScorer(catalog, catalog.Files[0], table, 0, model, addition, new ScoringTally());
        Builder[] builders =
        [
            .. addition.Added.Select(column =>
                column.Kind switch
                {
                    ValueKind.Flag => (Builder)new Builder<bool>(column, new BooleanDataFrameColumn(column.Name)),
                    ValueKind.Float32 => new Builder<float>(column, new SingleDataFrameColumn(column.Name)),
                    _ => new Builder<double>(column, new DoubleDataFrameColumn(column.Name)),
                }
            ),
        ];
        foreach (TableBatch rows in table.Read(0, scorer.Columns))
        {
            ColumnData[] added = scorer.Score(rows, scorer.Columns);
            for (int i = 0; i < builders.Length; i++)
                builders[i].Append(added[i], rows.RowCount);
        }
        return new DataFrame(
            addition.Apply(
                [.. frame.Columns.Select(column => column.Clone())],
                builders.Select(builder => builder.Build())
            )
        );
    }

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
                    scalars.Append(data.IsNull(row) ? null : values[row]);
            }
        }

        public override DataFrameColumn Build() =>
            column.IsList ? new VBufferDataFrameColumn<T>(column.Name, vectors) : scalars;
    }
}
