using System.Collections.Concurrent;
using UncleVal.Layouts;
using UncleVal.Loading;
using UncleVal.Measurements;
using UncleVal.ParquetWriting;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>
/// Detrends a flat catalog, in which a light curve may be spread over every file, before any of it is written. The rows
/// are sorted into buckets by object, each bucket's curves are detrended, and the results are put back in the rows'
/// order. Each step takes time in proportion to the rows, and what outgrows the memory goes to scratch files.
/// </summary>
internal sealed class FlatDetrending : IDisposable
{
    private readonly Catalog catalog;
    private readonly ScoringWork work;
    private readonly RowResults results;

    /// <summary>
    /// For each table, the number of the first row of each segment, and then the number after its last.
    /// </summary>
    private readonly Dictionary<CatalogFile, long[]> firstRows = new(ReferenceEqualityComparer.Instance);

    /// <summary>Does the work.</summary>
    public FlatDetrending(ScoringModel model, ScoringWork work)
    {
        catalog = model.Catalog;
        this.work = work;

        // A scan refuses a catalog whose rows cannot be grouped by object, and says why.
        _ = new CatalogScan(catalog);

        CurveRunner NewRunner() => new(model.Curves!, catalog);
        using var buckets = new MeasurementBuckets(catalog, NewRunner().Columns, work.MemoryBytes);
        results = new RowResults(Distribute(buckets), work.MemoryBytes);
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

    /// <summary>The results for the batches of one segment.</summary>
    public DetrendedSource Of(CatalogFile file, int segment)
    {
        long next = firstRows[file][segment];
        return (batch, flux, fluxErr) =>
        {
            if (next + batch.Count > firstRows[file][segment + 1])
                throw new UncleValException($"'{file.Path}' changed while it was being read. Try again.");
            results.Read(next, flux, fluxErr);
            next += batch.Count;
        };
    }

    public void Dispose() => results.Dispose();

    /// <summary>Reads the tables in order, so that measurements at equal times keep theirs.</summary>
    /// <returns>The number of rows.</returns>
    private long Distribute(MeasurementBuckets buckets)
    {
        var wanted = new HashSet<CatalogFile>(work.OwnFiles, ReferenceEqualityComparer.Instance);
        long rows = 0;
        foreach ((CatalogFile file, _, bool isMargin) in work.Tables)
        {
            ITable table = catalog.OpenTable(file);
            if (table.IsKnownEmpty() || (isMargin && !wanted.Contains(file)))
                continue;

            TableBinding binding = catalog.Bind(file, table, buckets.Columns, forLightCurves: true);
            long[] starts = new long[table.SegmentCount + 1];
            for (int segment = 0; segment < table.SegmentCount; segment++)
            {
                starts[segment] = rows;
                foreach (TableBatch batch in table.Read(segment, binding.Columns).Where(batch => batch.RowCount > 0))
                {
                    work.Cancellation.ThrowIfCancellationRequested();
                    buckets.Add(
                        binding.Bind(batch),
                        new RowTag(rows, IsUsable: false, wanted.Contains(file), isMargin)
                    );
                    rows += batch.RowCount;
                    work.Progress?.Report(new WorkProgress("Grouping", rows, 0) { Unit = "measurements" });
                }
            }
            starts[^1] = rows;
            firstRows[file] = starts;
        }
        return rows;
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
