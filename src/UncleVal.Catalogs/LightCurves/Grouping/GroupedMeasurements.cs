using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Brings together each object's measurements from a table in any row order, in bounded memory. A part is a range of
/// <see cref="Buckets"/>. A column is spilled when a cursor first needs it, and serves all later cursors. When the
/// token of a <see cref="ReadingScope"/> is cancelled, all scratch space is given back.
/// </summary>
/// <param name="scan">The table.</param>
internal sealed class GroupedMeasurements(CatalogScan scan) : IDisposable
{
    /// <summary>More would make a bucket with the longest light curve too large for an array.</summary>
    private const int ColumnsInOnePass = 16;

    /// <summary>Each lane has its own open blocks, and more would only wait for the disk.</summary>
    private const int MaxLanes = 4;

    private readonly Lock gate = new();

    /// <summary>
    /// For each pass over the table, its lanes. A lane is one thread's run of the table's parts, so the lanes in turn
    /// keep the stored order however many there are.
    /// </summary>
    private readonly List<MeasurementBuckets[]> passes = [];
    private readonly ConcurrentDictionary<long, string> textIds = [];
    private readonly HashSet<CancellationToken> watched = [];
    private int readers;

    /// <summary>The target for the rows in one part.</summary>
    public int PartRows { get; init; } = 1 << 18;

    /// <summary>How much stays in memory before the disk is used.</summary>
    public long MemoryBytes { get; init; } = 128 << 20;

    /// <summary>Sees each batch of the first pass, in turn, before its usable measurements are found.</summary>
    public Action<BoundBatch>? OnFirstPass { get; init; }

    /// <summary>Whether unusable measurements are kept, without a band, so that their objects are not lost.</summary>
    public bool KeepsUnusable { get; init; }

    public long BytesOnDisk => passes.Sum(pass => pass.Sum(lane => lane.Buckets.BytesOnDisk));

    /// <summary>A <see cref="CurveSource"/>.</summary>
    public IEnumerable<(int Part, CurveOrder Curves)> Read(IReadOnlyList<string> columns, int cursor, int cursors)
    {
        string[] names = CurveOrder.ColumnsWith(columns, scan.Catalog);
        lock (gate)
            readers++;
        try
        {
            MeasurementBuckets[][] sources = Prepare(names, ReadingScope.Current);
            long[] rows = RowsByBucket(sources[0]);
            int parts = (int)
                Math.Min(Buckets.Count, BitOperations.RoundUpToPowerOf2((ulong)(rows.Sum() / PartRows) + 1));
            var batch = new SpilledBatch(textIds) { RepeatsEpochs = scan.RepeatsEpochs };
            var curves = new CurveOrder
            {
                KeepsEmptyObjects = scan.Catalog.Options.KeepsEmptyObjects && OnFirstPass is null,
            };
            for (int part = cursor; part < parts; part += cursors)
            {
                ReadingScope.Current?.OnPartStarted?.Invoke(parts);
                int[] buckets = [.. Enumerable.Range(part * Buckets.Count / parts, Buckets.Count / parts)];
                batch.Reset(
                    MeasurementBuckets.Checked(buckets.Sum(bucket => rows[bucket]), scan.Catalog),
                    scan.Catalog.Bands.Names
                );
                foreach (MeasurementBuckets[] pass in sources)
                    Load(pass, buckets, batch, names);
                Levels.Join(scan.Catalog, curves.Arrange(batch), batch, usable: []);
                yield return (part, curves);
            }
        }
        finally
        {
            lock (gate)
            {
                readers--;
                ReleaseIfAbandoned();
            }
        }
    }

    public void Dispose()
    {
        passes.ForEach(pass => Array.ForEach(pass, lane => lane.Dispose()));
        passes.Clear();
        textIds.Clear();
    }

    private static long[] RowsByBucket(MeasurementBuckets[] pass) =>
        [.. Enumerable.Range(0, Buckets.Count).Select(bucket => pass.Sum(lane => lane.RowsIn(bucket)))];

    private static void Load(MeasurementBuckets[] pass, int[] buckets, SpilledBatch batch, string[] names)
    {
        int row = 0;
        foreach (int bucket in buckets)
        {
            foreach (MeasurementBuckets lane in pass)
            {
                lane.Load(bucket, batch, row, names);
                row += (int)lane.RowsIn(bucket);
            }
        }
    }

    /// <summary>
    /// Spills the columns that no cursor has needed yet, and gives the passes that have the named ones.
    /// </summary>
    private MeasurementBuckets[][] Prepare(string[] names, ReadingScope? scope)
    {
        lock (gate)
        {
            Watch(scope?.Cancellation ?? default);

            // Opening many small files costs more than spilling the few columns that a later cursor may want.
            bool areManyFiles =
                scan.Catalog.Tables is { Files.Count: > CatalogTables.FewFiles, Sample: not ParquetTable };
            IEnumerable<string> wanted =
                areManyFiles && OnFirstPass is null ? names.Union(scan.Catalog.Fields.Standard) : names;
            string[] missing = [.. wanted.Except(passes.SelectMany(pass => pass[0].Columns))];
            foreach (string[] some in missing.Chunk(ColumnsInOnePass))
                passes.Add(Spill(some, scope));
            return [.. passes.Where(pass => pass[0].Columns.Intersect(names).Any())];
        }
    }

    /// <summary>The token may outlive the view by far, so it must not keep the view alive.</summary>
    private void Watch(CancellationToken cancellation)
    {
        static void Abandon(object? state)
        {
            if (!((WeakReference<GroupedMeasurements>)state!).TryGetTarget(out GroupedMeasurements? grouped))
                return;

            // Whoever holds the lock is reading, and looks at the tokens on the way out.
            if (!grouped.gate.TryEnter())
                return;
            grouped.ReleaseIfAbandoned();
            grouped.gate.Exit();
        }

        if (cancellation.CanBeCanceled && watched.Add(cancellation))
            cancellation.UnsafeRegister(Abandon, new WeakReference<GroupedMeasurements>(this));
    }

    private void ReleaseIfAbandoned()
    {
        if (readers > 0 || !watched.Any(token => token.IsCancellationRequested))
            return;
        watched.RemoveWhere(token => token.IsCancellationRequested);
        Dispose();
    }

    /// <summary>Reads the whole table once. Every pass puts the same measurements in the same places.</summary>
    private MeasurementBuckets[] Spill(string[] names, ReadingScope? scope)
    {
        int lanes = Math.Clamp(
            scan.PartCount,
            1,
            OnFirstPass is null ? Math.Min(Environment.ProcessorCount, MaxLanes) : 1
        );
        long memory = MemoryBytes - passes.Sum(pass => pass.Sum(lane => lane.Buckets.BytesInMemory));
        MeasurementBuckets[] pass =
        [
            .. Enumerable.Range(0, lanes).Select(_ => new MeasurementBuckets(names, textIds, memory / lanes)),
        ];
        int done = 0;
        void Report(int parts)
        {
            lock (pass)
                scope?.Progress?.Report(scan.Progress("Reading", done += parts));
        }

        try
        {
            Report(0);
            Workers.For(lanes, lanes, lane =>
            {
                for (int part = scan.PartCount * lane / lanes; part < scan.PartCount * (lane + 1) / lanes; part++)
                {
                    foreach (BoundBatch batch in scan.Read(part, names))
                    {
                        scope?.Cancellation.ThrowIfCancellationRequested();
                        if (passes.Count == 0)
                            OnFirstPass?.Invoke(batch);
                        pass[lane].Add(batch, KeepsUnusable ? batch.SelectedMeasurements : batch.Usable, BytesOf);
                    }
                    Report(1);
                }
            });
            return passes.Count == 0 || RowsByBucket(pass).SequenceEqual(RowsByBucket(passes[0]))
                ? pass
                : throw new UncleValException($"'{scan.Catalog.Name}' changed while it was being read. Load it again.");
        }
        catch
        {
            Array.ForEach(pass, lane => lane.Dispose());
            throw;
        }
    }

    private ReadOnlySpan<byte> BytesOf(BoundBatch batch, string column)
    {
        if (!KeepsUnusable || column != Band)
            return SpilledBatch.BytesOf(batch, column);
        batch.IsCached(nameof(KeepsUnusable), batch.Count, out int[] codes);
        ReadOnlySpan<int> bands = batch.Bands;
        ReadOnlySpan<bool> usable = batch.Usable;
        for (int i = 0; i < bands.Length; i++)
            codes[i] = usable[i] ? bands[i] : -1;
        return MemoryMarshal.AsBytes(codes.AsSpan());
    }
}
