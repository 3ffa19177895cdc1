using System.Collections.Concurrent;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using UncleVal.Writing.Buckets;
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
        using var buckets = new MeasurementBuckets(scan, NewRunner().Columns, work.MemoryBytes);
        Distribute(buckets);
        results = new RowResults(count, work.MemoryBytes);
        try
        {
            DetrendBuckets(() => new BucketDetrender(buckets, NewRunner(), results));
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
    private void Distribute(MeasurementBuckets buckets)
    {
        HashSet<string> wanted = [.. work.OwnFiles.Select(file => file.Path)];
        foreach ((int index, (CatalogFile file, _, bool isMargin)) in work.Tables.Index())
        {
            var tag = new RowTag(Number: 0, IsUsable: false, wanted.Contains(file.Path), isMargin);
            if (isMargin && !tag.IsWanted)
                continue;
            ITable table = catalog.OpenTable(file);
            if (table.IsKnownEmpty())
                continue;

            TableBinding Bind(Catalog channel) =>
                channel.Bind(file, table, buckets.Columns.Where(channel.Fields.Has), forLightCurves: true);
            TableBinding[] bindings = [.. catalog.Channels.Where(channel => !channel.IsAbsentFrom(table)).Select(Bind)];
            for (int segment = 0; segment < table.SegmentCount; segment++)
            {
                long firstId = CatalogScan.FirstRowId(index, segment);
                foreach (TableBinding binding in bindings)
                {
                    long start = count;
                    AddSegment(buckets, binding, segment, firstId, tag);
                    ranges[(file.Path, segment, binding.Catalog)] = (start, count);
                }
            }
        }
    }

    private void AddSegment(MeasurementBuckets buckets, TableBinding binding, int segment, long firstId, RowTag tag)
    {
        foreach (TableBatch rows in binding.Table.Read(segment, binding.Columns))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            BoundBatch batch = binding.Bind(rows, firstId: firstId);
            firstId += rows.RowCount;
            if (batch.Count > 0)
                buckets.Add(batch, tag with { Number = count });
            count += batch.Count;
            work.Progress?.Report(new WorkProgress("Grouping", count, 0) { Unit = "measurements" });
        }
    }

    private void DetrendBuckets(Func<BucketDetrender> create)
    {
        var idle = new ConcurrentBag<BucketDetrender>();
        int done = 0;
        Workers.For(RecordBuckets.Count, work.Threads, bucket =>
        {
            work.Cancellation.ThrowIfCancellationRequested();
            BucketDetrender detrender = idle.TryTake(out BucketDetrender? reused) ? reused : create();
            detrender.Run(bucket);
            idle.Add(detrender);
            work.Progress?.Report(new WorkProgress("Detrending", Interlocked.Increment(ref done), RecordBuckets.Count));
        });
    }
}
