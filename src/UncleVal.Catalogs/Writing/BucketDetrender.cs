using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Noise;
using UncleVal.Tables;
using UncleVal.Writing.Columns;

namespace UncleVal.Writing;

/// <summary>What must be known of a measurement besides its values, in 64 bits.</summary>
internal readonly struct RowTag(long number, bool isUsable, bool isWanted, bool isInMargin)
{
    private readonly long bits = (number << 3) + (isUsable ? 1 : 0) + (isWanted ? 2 : 0) + (isInMargin ? 4 : 0);

    /// <summary>Its place among the measurements of all the tables.</summary>
    public long Number => bits >> 3;

    /// <summary>Whether it passes the cuts.</summary>
    public bool IsUsable => (bits & 1) != 0;

    /// <summary>Whether this process writes it.</summary>
    public bool IsWanted => (bits & 2) != 0;

    /// <summary>Whether it only repeats a measurement of another file.</summary>
    public bool IsInMargin => (bits & 4) != 0;
}

/// <summary>
/// Runs a model over the light curves in buckets of measurements. A measurement may be stored several times: in a
/// margin, in the histories of several alerts, or by mistake. The model sees it once, and its copies get its result.
/// It is for one thread.
/// </summary>
internal sealed class BucketDetrender(
    Catalog catalog,
    MeasurementBuckets buckets,
    SpilledBatch batch,
    CurveRunner runner,
    RowResults results
)
{
    /// <summary>A measurement with this band code is in no light curve.</summary>
    private const int NoBand = -1;

    private readonly CurveOrder viewOrder = new();
    private readonly List<(int Copy, int Original)> copies = [];
    private int[] bands = [];
    private bool[] usable = [];
    private bool[] wanted = [];
    private DetrendedValue[] detrended = [];

    private ReadOnlySpan<RowTag> Tags => batch.Column<RowTag>(SpilledBatch.Tag);

    public void Run(int bucket)
    {
        int count = MeasurementBuckets.Checked(buckets.RowsIn(bucket), catalog);
        if (count == 0)
            return;
        batch.Reset(count, catalog.Bands.Names);
        buckets.Load(bucket, batch, 0, buckets.Columns);

        bool hasMargins = UnpackTags();
        copies.Clear();
        CurveOrder curves = runner.Arrange(batch);
        if (hasMargins || HasEpochTwice(curves))
        {
            MaskRepeats();
            TakeOutCopies();
            curves = runner.Arrange(batch);
        }

        Levels.Join(catalog, curves, batch, usable);

        // A copy's original may be in a file that is not wanted.
        ReadOnlySpan<bool> needed = copies.Count > 0 ? [] : wanted.AsSpan(0, count);
        Span<DetrendedValue> values = Buffers.Reserve(ref detrended, count).AsSpan(0, count);
        runner.Run(curves, usable, needed, values);
        foreach ((int copy, int original) in copies)
            values[copy] = values[original];
        results.Add(Tags, values);
    }

    /// <summary>
    /// Whether any epoch may be repeated. This cheap test spares most buckets the two sorts that find the repeats.
    /// </summary>
    private bool HasEpochTwice(CurveOrder curves)
    {
        if (batch.RepeatsEpochs)
            return true;
        ReadOnlySpan<long> visits = batch.Visits;
        ReadOnlySpan<double> times = batch.Mjd;
        ReadOnlySpan<int> indices = curves.Indices;
        ReadOnlySpan<int> starts = curves.Starts;
        for (int curve = 0; curve < curves.Count; curve++)
        {
            for (int i = starts[curve] + 1; i < starts[curve + 1]; i++)
            {
                bool isTwice = visits.IsEmpty
                    ? !times.IsEmpty && times[indices[i]] - times[indices[i - 1]] <= Copies.MaxRounding
                    : visits[indices[i]] == visits[indices[i - 1]];
                if (isTwice)
                    return true;
            }
        }
        return false;
    }

    /// <returns>Whether any measurement is in a margin.</returns>
    private bool UnpackTags()
    {
        ReadOnlySpan<RowTag> tags = Tags;
        Buffers.Reserve(ref usable, batch.Count);
        Buffers.Reserve(ref wanted, batch.Count);
        batch.Bands.CopyTo(Buffers.Reserve(ref bands, batch.Count));
        bool hasMargins = false;
        for (int i = 0; i < batch.Count; i++)
        {
            usable[i] = tags[i].IsUsable && !tags[i].IsInMargin;
            wanted[i] = tags[i].IsWanted;
            hasMargins |= tags[i].IsInMargin;
        }
        return hasMargins;
    }

    /// <summary>Leaves usable just the measurements that the light-curve view keeps.</summary>
    private void MaskRepeats()
    {
        Span<int> shown = batch.Column<int>(LightCurveColumns.Band);
        for (int i = 0; i < batch.Count; i++)
            shown[i] = usable[i] ? bands[i] : NoBand;
        Array.Clear(usable);
        foreach (int i in viewOrder.Arrange(batch).Indices)
            usable[i] = true;
    }

    /// <summary>
    /// Finds the exact copies, and removes them and the margins' rows from the light curves. A repeat whose flux
    /// differs, as by rounding, is detrended but takes no part in the fit.
    /// </summary>
    private void TakeOutCopies()
    {
        ReadOnlySpan<RowTag> tags = Tags;
        var originals = new Dictionary<Identity, int>();
        for (int i = 0; i < batch.Count; i++)
        {
            if (usable[i])
                originals.TryAdd(IdentityOf(i), i);
        }

        // Margins come after the other files, so their flagged originals are known in time.
        Span<int> shown = batch.Column<int>(LightCurveColumns.Band);
        for (int i = 0; i < batch.Count; i++)
        {
            shown[i] = tags[i].IsInMargin ? NoBand : bands[i];
            if (usable[i])
                continue;
            Identity identity = IdentityOf(i);
            bool mayBeCopy = tags[i].IsUsable || tags[i].IsInMargin;
            if (mayBeCopy && originals.TryGetValue(identity, out int original))
            {
                shown[i] = NoBand;
                copies.Add((i, original));
            }
            else if (!tags[i].IsInMargin)
            {
                originals.TryAdd(identity, i);
            }
        }
    }

    private Identity IdentityOf(int i) =>
        new(
            batch.Keys[i],
            bands[i],
            batch.Mjd.IsEmpty ? 0 : batch.Mjd[i],
            batch.Visits.IsEmpty ? 0 : batch.Visits[i],
            batch.Values(LightCurveColumns.Flux)[i],
            batch.Values(LightCurveColumns.FluxErr)[i]
        );

    /// <summary>What a measurement has in common with its copies.</summary>
    private readonly record struct Identity(long Object, int Band, double Mjd, long Visit, float Flux, float FluxErr);
}
