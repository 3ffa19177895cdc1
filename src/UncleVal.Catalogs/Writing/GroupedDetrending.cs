using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using UncleVal.Layouts;
using UncleVal.LightCurves.Grouping;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using UncleVal.Writing.Columns;

namespace UncleVal.Writing;

/// <summary>
/// Detrends a catalog in which a light curve may be spread over every file, such as a flat table, before any of it is
/// written. The measurements are sorted into buckets by object, each bucket's curves are detrended, and the results are
/// put back in the stored order. Each step takes time in proportion to the measurements, and what outgrows the memory
/// goes to scratch files.
/// </summary>
internal sealed class GroupedDetrending : IDisposable
{
    private readonly Catalog catalog;
    private readonly ScoringWork work;
    private readonly RowResults results;

    /// <summary>
    /// The numbers of the measurements of each channel of each segment, from the first to past the last.
    /// </summary>
    private readonly Dictionary<(string File, int Segment, Catalog Channel), (long Start, long End)> ranges = [];
    private long count;

    /// <summary>Reads and detrends the whole catalog.</summary>
    public GroupedDetrending(ScoringModel model, CatalogScan scan, ScoringWork work)
    {
        catalog = model.Catalog;
        this.work = work;
        CurveRunner NewRunner() => new(model.Curves!, catalog);
        string[] columns = CurveOrder.ColumnsWith(NewRunner().Columns, catalog);
        ConcurrentDictionary<long, string> textIds = [];
        using var buckets = new MeasurementBuckets([.. columns, SpilledBatch.Tag], textIds, work.MemoryBytes);
        Distribute(buckets, columns);
        results = new RowResults(count, work.MemoryBytes);
        try
        {
            DetrendBuckets(() =>
                new(catalog, buckets, new(textIds) { RepeatsEpochs = scan.RepeatsEpochs }, NewRunner(), results)
            );
            results.PutInOrder(work.Cancellation);
        }
        catch
        {
            results.Dispose();
            throw;
        }
    }

    /// <summary>The results for one channel's batches of one segment.</summary>
    public DetrendedSource Of(CatalogFile file, int segment, Catalog channel)
    {
        (long next, long end) = ranges[(file.Path, segment, channel)];
        return (batch, values) =>
        {
            if (next + batch.Count > end)
                throw new UncleValException($"'{file.Path}' changed while it was being read. Try again.");
            results.Read(next, values);
            next += batch.Count;
        };
    }

    public void Dispose() => results.Dispose();

    /// <summary>Reads the tables in order, so that measurements at equal times stay in their stored order.</summary>
    private void Distribute(MeasurementBuckets buckets, string[] columns)
    {
        HashSet<string> wanted = [.. work.OwnFiles.Select(file => file.Path)];
        foreach ((int index, (CatalogFile file, _, bool isMargin)) in work.Tables.Index())
        {
            bool isWanted = wanted.Contains(file.Path);
            foreach (TableBinding binding in isMargin && !isWanted ? [] : catalog.BindChannels(file, columns))
            {
                for (int segment = 0; segment < binding.Table.SegmentCount; segment++)
                {
                    long start = count;
                    foreach (BoundBatch batch in binding.Read(segment, index))
                        Add(buckets, batch, isWanted, isMargin);
                    ranges[(file.Path, segment, binding.Catalog)] = (start, count);
                }
            }
        }
    }

    /// <summary>Adds the measurements that are selected, flagged ones too.</summary>
    private void Add(MeasurementBuckets buckets, BoundBatch batch, bool isWanted, bool isMargin)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        batch.IsCached(nameof(RowTag), batch.Count, out RowTag[] tags);
        batch.IsCached(nameof(Selection), batch.Count, out bool[] kept);
        ReadOnlySpan<bool> usable = batch.Usable;
        for (int i = 0; i < batch.Count; i++)
            tags[i] = new RowTag(count++, usable[i], isWanted, isMargin);
        Array.Fill(kept, true);
        Selection.Clear(batch, kept.AsSpan(0, batch.Count), false);
        buckets.Add(batch, kept.AsSpan(0, batch.Count), (rows, column) =>
            column == SpilledBatch.Tag ? MemoryMarshal.AsBytes(tags.AsSpan()) : SpilledBatch.BytesOf(rows, column)
        );
        work.Progress?.Report(new WorkProgress("Grouping", count, 0) { Unit = "measurements" });
    }

    private void DetrendBuckets(Func<BucketDetrender> create)
    {
        var idle = new ConcurrentBag<BucketDetrender>();
        int done = 0;
        Workers.For(Buckets.Count, work.Threads, bucket =>
        {
            work.Cancellation.ThrowIfCancellationRequested();
            BucketDetrender detrender = idle.TryTake(out BucketDetrender? reused) ? reused : create();
            detrender.Run(bucket);
            idle.Add(detrender);
            work.Progress?.Report(new WorkProgress("Detrending", Interlocked.Increment(ref done), Buckets.Count));
        });
    }
}
