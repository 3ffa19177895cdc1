using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using static UncleVal.LightCurveColumns;

namespace UncleVal.LightCurves.Grouping;

/// <summary>
/// Brings together each object's measurements from a table in any row order, in bounded memory. A part is a range of
/// the buckets of <see cref="SpilledColumns"/>. A column is spilled when a cursor first needs it, and serves all later
/// cursors. When the token of a <see cref="ReadingScope"/> is cancelled, all scratch space is given back.
/// </summary>
/// <param name="scan">The table.</param>
internal sealed class GroupedMeasurements(CatalogScan scan) : IDisposable
{
    private const int ColumnsInOnePass = 32;

    private readonly Lock gate = new();
    private readonly Dictionary<string, (SpilledColumns Pass, int Column)> spilled = new(StringComparer.Ordinal);
    private readonly List<SpilledColumns> passes = [];
    private readonly Dictionary<long, string> textIds = [];
    private readonly HashSet<CancellationToken> watched = [];
    private int readers;

    public GroupingSizes Sizes { get; init; } = GroupingSizes.Default;

    /// <summary>Sees each batch of the first pass, before its usable measurements are found.</summary>
    public Action<BoundBatch>? OnFirstPass { get; init; }

    /// <summary>Whether unusable measurements are kept, without a band, so that their objects can be counted.</summary>
    public bool KeepsUnusable { get; init; }

    public long BytesOnDisk => passes.Sum(pass => pass.BytesOnDisk);

    /// <summary>How many reads of the scratch space the cursors have taken.</summary>
    public long Reads => passes.Sum(pass => pass.Reads);

    /// <summary>A <see cref="CurveSource"/>.</summary>
    public IEnumerable<(int Part, CurveOrder Curves)> Read(IReadOnlyList<string> columns, int cursor, int cursors)
    {
        string[] names =
        [
            .. new[] { ObjectId, Band }.Concat(CurveOrder.Columns.Where(scan.Catalog.Fields.Has)).Union(columns),
        ];
        lock (gate)
            readers++;
        try
        {
            (SpilledColumns Pass, int Column)[] sources = Prepare(names, ReadingScope.Current);
            long total = sources[0].Pass.RowsIn(0, SpilledColumns.Buckets);
            int parts = (int)
                Math.Min(SpilledColumns.Buckets, BitOperations.RoundUpToPowerOf2((ulong)(total / Sizes.PartRows) + 1));
            int bucketsInPart = SpilledColumns.Buckets / parts;
            var batch = new SpilledBatch(textIds) { RepeatsEpochs = scan.RepeatsEpochs };
            var curves = new CurveOrder();
            for (int part = cursor; part < parts; part += cursors)
            {
                ReadingScope.Current?.OnPartStarted?.Invoke(parts);
                int first = part * bucketsInPart;
                batch.Reset(RowsOfPart(sources[0].Pass, first, first + bucketsInPart), scan.Catalog.Bands.Names);
                for (int i = 0; i < names.Length; i++)
                    sources[i].Pass.Fetch(sources[i].Column, first, first + bucketsInPart, batch.RoomFor(names[i]));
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
        passes.ForEach(pass => pass.Dispose());
        passes.Clear();
        spilled.Clear();
        textIds.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<int> IndicesOf(ReadOnlySpan<bool> wanted, Span<int> indices)
    {
        int count = 0;
        for (int i = 0; i < wanted.Length; i++)
        {
            indices[count] = i;
            count += wanted[i] ? 1 : 0;
        }
        return indices[..count];
    }

    /// <summary>Spills the columns that no cursor has needed yet, and says where all the named ones are.</summary>
    private (SpilledColumns Pass, int Column)[] Prepare(string[] names, ReadingScope? scope)
    {
        lock (gate)
        {
            Watch(scope?.Cancellation ?? default);
            IEnumerable<string> wanted = names;

            // Opening many small files costs more than spilling the few columns that a later cursor may want.
            if (
                passes.Count == 0
                && !KeepsUnusable
                && scan.Catalog.Tables is { Files.Count: > CatalogTables.FewFiles, Sample: not ParquetTable }
            )
            {
                wanted = names.Union(scan.Catalog.Fields.Standard);
            }
            foreach (string[] some in wanted.Where(name => !spilled.ContainsKey(name)).ToList().Chunk(ColumnsInOnePass))
                Spill(some, scope);
            return Array.ConvertAll(names, name => spilled[name]);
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

    private int RowsOfPart(SpilledColumns pass, int firstBucket, int endBucket)
    {
        long count = pass.RowsIn(firstBucket, endBucket);
        return count <= Limits.CurveLength + (4L * Sizes.PartRows)
            ? (int)count
            : throw new UncleValException(
                $"'{scan.Catalog.Name}' is too large to group: "
                    + $"an object has more than {Limits.CurveLength} measurements, "
                    + "or there are tens of billions in all. "
                    + "Check that the id column holds object ids, or select a region."
            );
    }

    /// <summary>
    /// Reads the whole table once. Every pass cuts the same runs, since a run's length does not depend on the columns.
    /// </summary>
    private void Spill(string[] names, ReadingScope? scope)
    {
        CancellationToken cancellation = scope?.Cancellation ?? default;
        string[] held = [.. names.Prepend(ObjectId).Distinct()];
        GroupingSizes left = Sizes with
        {
            MemoryBytes = Sizes.MemoryBytes - passes.Sum(earlier => earlier.BytesInMemory),
        };
        var pass = new SpilledColumns(Array.ConvertAll(held, SpilledBatch.WidthOf), left, cancellation)
        {
            StoresKeys = passes.Count == 0,
        };
        try
        {
            int[] indices = [];
            for (int part = 0; part < scan.PartCount; part++)
            {
                cancellation.ThrowIfCancellationRequested();
                scope?.Progress?.Report(scan.Progress("Reading", part));
                foreach (BoundBatch batch in scan.Read(part, names))
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (passes.Count == 0)
                        OnFirstPass?.Invoke(batch);
                    ReadOnlySpan<bool> kept = KeepsUnusable ? OfKnownObjects(batch) : batch.Usable;
                    Add(pass, held, batch, IndicesOf(kept, Buffers.Reserve(ref indices, batch.Count)));
                }
            }
            pass.Finish();
            scope?.Progress?.Report(scan.Progress("Reading", scan.PartCount));
            if (passes.Count > 0 && !pass.IsAlignedWith(passes[0]))
                throw new UncleValException($"'{scan.Catalog.Name}' changed while it was being read. Load it again.");
        }
        catch
        {
            pass.Dispose();
            throw;
        }
        passes.Add(pass);
        foreach (string name in names)
            spilled[name] = (pass, Array.IndexOf(held, name));
    }

    private static ReadOnlySpan<bool> OfKnownObjects(BoundBatch batch)
    {
        ReadOnlySpan<long> keys = batch.Keys;
        ReadOnlySpan<int> rows = batch.Rows;
        Span<bool> selected = batch.Selected;
        batch.IsCached(nameof(OfKnownObjects), batch.Count, out bool[] known);
        for (int i = 0; i < rows.Length; i++)
            known[i] = selected[rows[i]] && keys[rows[i]] != TypedColumn.NoKey;
        return known.AsSpan(0, batch.Count);
    }

    private static ReadOnlySpan<byte> UsableBands(BoundBatch batch)
    {
        if (!batch.IsCached(nameof(UsableBands), batch.Count, out int[] codes))
        {
            ReadOnlySpan<int> bands = batch.Bands;
            ReadOnlySpan<bool> usable = batch.Usable;
            for (int i = 0; i < bands.Length; i++)
                codes[i] = usable[i] ? bands[i] : -1;
        }
        return MemoryMarshal.AsBytes(codes.AsSpan());
    }

    private void Add(SpilledColumns pass, string[] names, BoundBatch batch, ReadOnlySpan<int> measurements)
    {
        if (passes.Count == 0 && scan.Catalog.Roles.HasTextIds)
        {
            ReadOnlySpan<long> keys = batch.Keys;
            ReadOnlySpan<int> rows = batch.Rows;
            foreach (int i in measurements)
                CollectionsMarshal.GetValueRefOrAddDefault(textIds, keys[rows[i]], out _) ??= batch.IdText(rows[i]);
        }
        while (!measurements.IsEmpty)
        {
            int count = Math.Min(measurements.Length, pass.Room);
            for (int column = 0; column < names.Length; column++)
            {
                string name = names[column];
                ReadOnlySpan<byte> values =
                    KeepsUnusable && name == Band ? UsableBands(batch) : SpilledBatch.BytesOf(batch, name);
                pass.Put(column, values, measurements[..count]);
            }
            pass.Advance(count);
            measurements = measurements[count..];
        }
    }
}
