using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Rows.Objects;

/// <summary>
/// Streams a view object by object: each comes exactly once, with one light curve for each band, however its rows are
/// ordered or shared among cursors and ranks.
/// </summary>
/// <remarks>
/// A first pass finds the objects whose rows are scattered. In a second, which is served from a cache if that has room,
/// the others are passed on as they come. The scattered ones are set aside, and brought together by a hash at the end.
/// </remarks>
internal sealed class WholeObjects : IDisposable
{
    /// <summary>What progress reports call the first pass.</summary>
    public const string FirstPassStage = "Reading light curves";

    private readonly IDataView data;
    private readonly CurveSelection selection;
    private readonly Cluster? cluster;
    private readonly RunCache cache;
    private readonly ScatteredObjects scattered = new();
    private readonly CurveRunsView firstPass;
    private HashBuckets setAside = new();
    private bool hasRun;

    /// <param name="data">Light curves: with a cluster, this rank's share.</param>
    /// <param name="selection">Which of them to read.</param>
    /// <param name="cluster">The ranks, all of which must make the same calls.</param>
    /// <param name="maxCacheBytes">Null for the budget that suits this machine.</param>
    public WholeObjects(IDataView data, CurveSelection selection, Cluster? cluster, long? maxCacheBytes = null)
    {
        this.data = data;
        this.selection = selection;
        this.cluster = cluster;
        cache = new RunCache(selection.Reader.NewCurve, maxCacheBytes ?? RunCache.DefaultMaxBytes(cluster?.Size ?? 1));
        firstPass = new CurveRunsView(data, selection, () => new FirstPassSink(scattered, cache.CreateSink()));
    }

    /// <summary>
    /// The same rows as the data. A caller who needs a whole pass of its own can make it over this view, which then
    /// serves as the first pass too.
    /// </summary>
    public IDataView FirstPass => firstPass;

    /// <summary>Gives each object to a worker, and returns the workers. It may be called again.</summary>
    /// <param name="scan">Names the work in progress reports, and can stop it.</param>
    /// <param name="createWorker">Makes the state of one thread.</param>
    /// <param name="take">Gets an object's curves, which it may change but not keep.</param>
    public T[] Run<T>(CurveScan scan, Func<T> createWorker, Action<T, Span<LightCurve>> take)
        where T : class
    {
        firstPass.EnsureRead(scan with { Stage = FirstPassStage });
        if (!hasRun)
            scattered.Finish(cluster);
        hasRun = true;
        setAside.Dispose();
        setAside = new HashBuckets();

        var idle = new ConcurrentStack<T>();
        T Borrow() => idle.TryPop(out T? worker) ? worker : createWorker();
        void TakeRun(T worker, Span<LightCurve> run, bool isAtBatchEdge)
        {
            if (isAtBatchEdge || scattered.MayInclude(run[0].Id) || selection.JoinedIds.ContainsKey(run[0].Id))
                SetAside(run);
            else
                take(worker, WithoutRepeats(run));
        }

        if (cache.IsComplete)
        {
            int done = 0;
            scan.Progress?.Report(new WorkProgress(scan.Stage, 0, cache.BlockCount));
            InParallel(cache.BlockCount, scan, block =>
            {
                T worker = Borrow();
                cache.Replay(block, run => TakeRun(worker, run, isAtBatchEdge: false));
                idle.Push(worker);
                scan.Progress?.Report(new WorkProgress(scan.Stage, Interlocked.Increment(ref done), cache.BlockCount));
            });
        }
        else
        {
            // This pass may cut the rows into other batches than the first did, and so cut an object in two.
            IRunSink CreateSink()
            {
                T worker = Borrow();
                return new SecondPassSink(
                    (run, isAtBatchEdge) => TakeRun(worker, run, isAtBatchEdge),
                    () => idle.Push(worker)
                );
            }
            new CurveRunsView(data, selection, CreateSink).EnsureRead(scan);
        }

        foreach (LightCurve[][] objects in GatherSetAside())
        {
            InParallel(objects.Length, scan, index =>
            {
                T worker = Borrow();
                take(worker, Joined(objects[index]));
                idle.Push(worker);
            });
        }
        return [.. idle];
    }

    public void Dispose()
    {
        cache.Dispose();
        scattered.Dispose();
        setAside.Dispose();
    }

    /// <summary>Moves one curve of each band to the front, and returns those.</summary>
    private static Span<LightCurve> WithoutRepeats(Span<LightCurve> curves)
    {
        int kept = 0;
        for (int next = 0; next < curves.Length; next++)
        {
            int place = 0;
            while (place < kept && curves[place].Band != curves[next].Band)
                place++;
            if (place == kept)
                kept++;
            else if (Compare(curves[next], curves[place]) <= 0)
                continue;

            // Swapping, rather than overwriting, leaves a cursor all of its buffers.
            (curves[place], curves[next]) = (curves[next], curves[place]);
        }
        return curves[..kept];
    }

    /// <summary>Of two curves of one object and band the longer counts, and their values settle a tie.</summary>
    private static int Compare(LightCurve a, LightCurve b)
    {
        int order = a.Count.CompareTo(b.Count);
        for (int column = 0; order == 0 && column < a.Columns.Count; column++)
            order = a.Column(column).SequenceCompareTo(b.Column(column));
        return order != 0 ? order : a.IsVariable.CompareTo(b.IsVariable);
    }

    private static void InParallel(int count, CurveScan scan, Action<int> body)
    {
        var options = new ParallelOptions
        {
            CancellationToken = scan.Cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        try
        {
            Parallel.For(0, count, options, body);
        }
        catch (AggregateException e)
        {
            ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
        }
    }

    /// <summary>One curve for each band, from those of all of an object's ids.</summary>
    private Span<LightCurve> Joined(LightCurve[] curves)
    {
        if (!selection.JoinedIds.TryGetValue(curves[0].Id, out ObjectKey id))
            return WithoutRepeats(curves);
        IEnumerable<LightCurve> parts = curves
            .GroupBy(curve => curve.Id)
            .SelectMany(own => WithoutRepeats(own.ToArray()).ToArray());
        return JoinedCurves.Of(id, parts);
    }

    private void SetAside(ReadOnlySpan<LightCurve> run)
    {
        foreach (LightCurve curve in run)
        {
            var hash = ScatteredObjects.Hash(selection.ObjectOf(curve.Id));
            setAside.Add(hash, curve, static (record, writer) => record.Write(writer));
        }
    }

    /// <summary>The objects that any rank has set aside and that fall to this one, some at a time.</summary>
    private IEnumerable<LightCurve[][]> GatherSetAside()
    {
        foreach (var curves in setAside.Gather(reader => LightCurve.Read(reader, selection.Reader.Columns), cluster))
        {
            if (cluster is not null)
                curves.RemoveAll(curve => selection.ObjectOf(curve.Id).Fingerprint % cluster.Size != cluster.Rank);
            yield return [.. curves.GroupBy(curve => selection.ObjectOf(curve.Id)).Select(bands => bands.ToArray())];
        }
    }

    private sealed class FirstPassSink(ScatteredObjects scattered, IRunSink cache) : IRunSink
    {
        public bool WantsCurves => cache.WantsCurves;

        public void Begin(ObjectKey id) => scattered.AddRun(id);

        public void Add(Span<LightCurve> run, bool isAtBatchEdge) => cache.Add(run, isAtBatchEdge);

        public void Finish() => cache.Finish();
    }

    private sealed class SecondPassSink(Action<Span<LightCurve>, bool> add, Action finish) : IRunSink
    {
        public void Add(Span<LightCurve> run, bool isAtBatchEdge) => add(run, isAtBatchEdge);

        public void Finish() => finish();
    }
}
