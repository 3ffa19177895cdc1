using UncleVal.Layouts;
using UncleVal.Loading;
using UncleVal.Measurements;
using UncleVal.Models;
using UncleVal.Photometry;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>Scores the batches of one segment of a file, on one thread.</summary>
internal sealed class SegmentScorer
{
    private readonly Catalog catalog;
    private readonly CatalogFile file;
    private readonly int segment;
    private readonly IErrorModel model;
    private readonly TableBinding binding;
    private readonly Corrections corrections;
    private readonly ScoringTally tally;
    private float[] u = [],
        shift = [];
    private bool bandsChecked;

    public SegmentScorer(
        Catalog catalog,
        CatalogFile file,
        ITable table,
        int segment,
        ScoringModel model,
        ColumnAddition addition,
        ScoringTally tally
    )
    {
        (this.catalog, this.file, this.segment, this.model, this.tally) = (catalog, file, segment, model.Errors, tally);
        binding = catalog.Bind(file, table, model.Errors.Columns, model.NeedsLightCurves);
        corrections = new Corrections(addition.Added);
    }

    /// <summary>The columns that must be read.</summary>
    public IReadOnlyList<int> Columns => binding.Columns;

    /// <summary>
    /// The new columns for a batch that was read with the given columns. They hold until the next call.
    /// </summary>
    public ColumnData[] Score(TableBatch rows, IReadOnlyList<int> columns)
    {
        BoundBatch batch = binding.Bind(rows, columns);
        Span<float> factors = Buffers.Reserve(ref u, batch.Count).AsSpan(0, batch.Count);
        Span<float> shifts = Buffers.Reserve(ref shift, batch.Count).AsSpan(0, batch.Count);
        int filled = batch.Count == 0 ? 0 : model.Evaluate(batch, factors, shifts);
        if (catalog.SelectedBands is not null || catalog.Options.Region is not null)
            DropUnselected(batch, factors);

        ColumnData[] added = corrections.Of(batch, factors, shifts);
        if (corrections.Uncorrected > 0 && !bandsChecked && UnknownBands(batch).Any(code => batch.Bands.Contains(code)))
            RequireKnownBands();
        tally.Add(batch.Count, corrections.Uncorrected, corrections.OutOfRange, filled);
        return added;
    }

    private void DropUnselected(BoundBatch batch, Span<float> factors)
    {
        bool[] keepByCodePlusOne = [catalog.SelectedBands is null, .. batch.BandNames.Select(IsSelected)];
        ReadOnlySpan<bool> selected = batch.Selected;
        ReadOnlySpan<int> rows = batch.Rows,
            bands = batch.Bands;
        for (int i = 0; i < factors.Length; i++)
        {
            if (!selected[rows[i]] || !keepByCodePlusOne[bands[i] + 1])
                factors[i] = float.NaN;
        }
    }

    private bool IsSelected(string band) => catalog.SelectedBands?.Contains(band) ?? true;

    private IEnumerable<int> UnknownBands(BoundBatch batch) =>
        Enumerable
            .Range(0, batch.BandNames.Count)
            .Where(code => model.Bands?.Contains(batch.BandNames[code]) == false && IsSelected(batch.BandNames[code]));

    /// <summary>
    /// Training never sees a band whose measurements are all flagged, so only a usable measurement makes an unknown
    /// band an error. Scoring otherwise has no use for the flags, so they are read in a pass of their own.
    /// </summary>
    private void RequireKnownBands()
    {
        TableBinding withFlags = catalog.Bind(file, binding.Table, [], forLightCurves: true);
        foreach (TableBatch rows in binding.Table.Read(segment, withFlags.Columns))
        {
            BoundBatch batch = withFlags.Bind(rows);
            int[] unknown = [.. UnknownBands(batch)];
            ReadOnlySpan<int> bands = batch.Bands;
            ReadOnlySpan<bool> usable = batch.Usable;
            for (int i = 0; i < bands.Length; i++)
            {
                if (usable[i] && unknown.Contains(bands[i]))
                {
                    throw new UncleValException(
                        $"'{binding.Table.Name}' cannot be scored. "
                            + $"{UnknownBand.Error(batch.BandNames[bands[i]], model.Bands!).Message} "
                            + $"With --bands {string.Join(',', model.Bands!)} its measurements are kept but not "
                            + "corrected."
                    );
                }
            }
        }
        bandsChecked = true;
    }
}
