using System.Runtime.ExceptionServices;
using Microsoft.ML;
using UncleVal.LightCurves.Grouping;

namespace UncleVal.Rows;

/// <summary>One parallel pass over a light-curve view.</summary>
/// <param name="Stage">What progress reports call the pass.</param>
/// <param name="Progress">Told how many rows have been read.</param>
/// <param name="Cancellation">Stops the pass.</param>
internal sealed record CurveScan(
    string Stage,
    IProgress<WorkProgress>? Progress = null,
    CancellationToken Cancellation = default
)
{
    private const int ReportEvery = 1024;
    private const string Unit = "light curves";

    /// <summary>
    /// Calls <paramref name="consume"/> on one thread for each cursor. It advances the cursor by calling its second
    /// argument.
    /// </summary>
    public T[] Run<T>(IDataView data, LightCurveReader reader, Func<LightCurveReader.Row, Func<bool>, T> consume)
    {
        using var scope = new ReadingScope(Progress, Cancellation);
        long total = data.GetRowCount() ?? 0;
        long done = 0;
        Progress?.Report(new WorkProgress(Stage, 0, total) { Unit = Unit });
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        ExceptionDispatchInfo? failure = null;

        T? Drain(DataViewRowCursor cursor)
        {
            try
            {
                using (cursor)
                {
                    return consume(reader.Open(cursor), () =>
                    {
                        stop.Token.ThrowIfCancellationRequested();
                        if (cursor.Position % ReportEvery == ReportEvery - 1)
                            Progress?.Report(
                                new WorkProgress(Stage, Interlocked.Add(ref done, ReportEvery), total) { Unit = Unit }
                            );
                        return cursor.MoveNext();
                    });
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
                stop.Cancel();
                return default;
            }
        }

        // The cursors of a set may wait for each other, so each needs a thread of its own.
        Task<T?>[] workers =
        [
            .. data.GetRowCursorSet(reader.Inputs, Environment.ProcessorCount)
                .Select(cursor =>
                    Task.Factory.StartNew(
                        () => Drain(cursor),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        T[] results = [.. workers.Select(worker => worker.Result!)];
        failure?.Throw();
        return results;
    }
}
