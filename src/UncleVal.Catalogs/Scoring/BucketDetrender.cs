using System.Runtime.InteropServices;
using UncleVal.Grouping;
using UncleVal.LightCurves;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>Runs a model over the light curves in buckets of a flat table. It is for one thread.</summary>
internal sealed class BucketDetrender(MeasurementBuckets buckets, CurveRunner runner, RowResults results)
{
    /// <summary>A measurement with this band code is in no light curve.</summary>
    private const int NoBand = -1;

    private readonly SpilledBatch batch = buckets.NewBatch();
    private readonly CurveOrder viewOrder = new();
    private RowTag[] tags = [];
    private long[] numbers = [];
    private int[] bands = [];
    private bool[] usable = [];
    private bool[] wanted = [];
    private float[] flux = [];
    private float[] fluxErr = [];

    private Span<int> BatchBands => MemoryMarshal.Cast<byte, int>(batch.RoomFor(LightCurveColumns.Band));

    public void Run(int bucket)
    {
        buckets.Load(bucket, batch, ref tags);
        int count = batch.Count;
        if (count == 0)
            return;

        List<int> inMargins = UnpackTags();
        CurveOrder curves = runner.Arrange(batch);
        if (HasVisitTwice(curves))
            MaskRepeats();

        // A margin's row takes the result of the row that it repeats, which may be in a file that is not wanted.
        ReadOnlySpan<bool> needed = inMargins.Exists(i => wanted[i]) ? [] : wanted.AsSpan(0, count);
        Span<float> newFlux = Buffers.Reserve(ref flux, count).AsSpan(0, count);
        Span<float> newError = Buffers.Reserve(ref fluxErr, count).AsSpan(0, count);
        runner.Run(curves, usable, needed, newFlux, newError);
        if (needed.IsEmpty)
            CopyToMargins(inMargins);
        results.Add(numbers.AsSpan(0, count), wanted, newFlux, newError);
    }

    private static bool HasVisitTwice(CurveOrder curves)
    {
        ReadOnlySpan<long> visits = curves.Batch.Visits;
        if (visits.IsEmpty)
            return false;
        ReadOnlySpan<int> indices = curves.Indices;
        ReadOnlySpan<int> starts = curves.Starts;
        for (int curve = 0; curve < curves.Count; curve++)
        {
            for (int i = starts[curve] + 1; i < starts[curve + 1]; i++)
            {
                if (visits[indices[i]] == visits[indices[i - 1]])
                    return true;
            }
        }
        return false;
    }

    /// <summary>Fills the masks, and takes the margins' rows out of the light curves.</summary>
    /// <returns>The margins' rows.</returns>
    private List<int> UnpackTags()
    {
        Buffers.Reserve(ref numbers, batch.Count);
        Buffers.Reserve(ref usable, batch.Count);
        Buffers.Reserve(ref wanted, batch.Count);
        batch.Bands.CopyTo(Buffers.Reserve(ref bands, batch.Count));
        var inMargins = new List<int>();
        for (int i = 0; i < batch.Count; i++)
        {
            numbers[i] = tags[i].Number;
            usable[i] = tags[i].IsUsable && !tags[i].IsInMargin;
            wanted[i] = tags[i].IsWanted;
            if (tags[i].IsInMargin)
            {
                BatchBands[i] = NoBand;
                inMargins.Add(i);
            }
        }
        return inMargins;
    }

    /// <summary>The light-curve view drops a measurement that repeats a usable one, so it gets no say here.</summary>
    private void MaskRepeats()
    {
        Span<int> batchBands = BatchBands;
        for (int i = 0; i < batch.Count; i++)
        {
            if (!usable[i])
                batchBands[i] = NoBand;
        }
        Array.Clear(usable);
        foreach (int i in viewOrder.Arrange(batch).Indices)
            usable[i] = true;
    }

    private void CopyToMargins(List<int> inMargins)
    {
        HashSet<long> objects = [.. inMargins.Select(i => batch.Keys[i])];
        var originals = new Dictionary<Identity, int>();
        ReadOnlySpan<long> keys = batch.Keys;
        for (int i = 0; i < keys.Length; i++)
        {
            if (!tags[i].IsInMargin && objects.Contains(keys[i]))
                originals.TryAdd(IdentityOf(i), i);
        }
        foreach (int i in inMargins)
        {
            if (originals.TryGetValue(IdentityOf(i), out int original))
            {
                flux[i] = flux[original];
                fluxErr[i] = fluxErr[original];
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

    /// <summary>What a measurement has in common with its copy in a margin.</summary>
    private readonly record struct Identity(long Object, int Band, double Mjd, long Visit, float Flux, float FluxErr);
}
