namespace UncleVal.Photometry;

/// <summary>
/// Light curves that can be gone through again and again, in any order: a sample, or a whole catalog.
/// </summary>
internal interface ICurveSource
{
    /// <summary>The ranks among which the curves are shared out, or null if this process sees all of them.</summary>
    Cluster? Cluster { get; }

    /// <summary>Gives each curve to one worker. A curve holds only until the worker returns.</summary>
    /// <param name="createWorker">Called for each thread, so a worker may keep buffers.</param>
    void ForEach(Func<Action<LightCurve>> createWorker);
}

/// <summary>Curves in memory, of which every rank has the same.</summary>
internal sealed class CurvesInMemory(IReadOnlyList<LightCurve> curves) : ICurveSource
{
    public Cluster? Cluster => null;

    public void ForEach(Func<Action<LightCurve>> createWorker) =>
        Parallel.For(
            0,
            curves.Count,
            createWorker,
            (index, _, worker) =>
            {
                worker(curves[index]);
                return worker;
            },
            _ => { }
        );
}
