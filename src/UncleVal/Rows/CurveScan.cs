using System.Runtime.ExceptionServices;
using Microsoft.ML;
using UncleVal.LightCurves.Grouping;

namespace UncleVal.Rows;

/// <summary>One parallel pass over a light-curve view.</summary>
/// <param name="Stage">What progress reports call the pass.</param>
/// <param name="Progress">Told how much has been read.</param>
/// <param name="Cancellation">Stops the pass.</param>
internal sealed record CurveScan(
    string Stage,
    IProgress<WorkProgress>? Progress = null,
    CancellationToken Cancellation = default
)
{
    private const int ReportEvery = 1024;

    /// <summary>
    /// Calls <paramref name="consume"/> on one thread for each cursor. It advances the cursor by calling its second
    /// argument.
    /// </summary>
    public T[] Run<T>(IDataView data, LightCurveReader reader, Func<LightCurveReader.Row, Func<bool>, T> consume) =>
        Run(data, reader.Inputs, (cursor, moveNext) => consume(reader.Open(cursor), moveNext));

    /// <summary>The same, for a caller who reads some columns for itself.</summary>
    public T[] Run<T>(
        IDataView data,
        IEnumerable<DataViewSchema.Column> columns,
        Func<DataViewRowCursor, Func<bool>, T> consume
    )
    {
        int threads = Environment.ProcessorCount;
        var meter = new Meter(this, data.GetRowCount() ?? 0, threads);
        using var scope = new ReadingScope(Progress, Cancellation) { OnPartStarted = meter.StartPart };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        ExceptionDispatchInfo? failure = null;

        T? Drain(DataViewRowCursor cursor)
        {
            try
            {
                using (cursor)
                {
                    return consume(cursor, () =>
                    {
                        stop.Token.ThrowIfCancellationRequested();
                        if (cursor.Position % ReportEvery == ReportEvery - 1)
                            meter.AddRows(ReportEvery);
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
            .. data.GetRowCursorSet(columns, threads)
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

    /// <summary>
    /// Reports a pass. A catalog does not know its rows, so it is measured in parts if it has more than are read at
    /// once.
    /// </summary>
    private sealed class Meter
    {
        private readonly Lock gate = new();
        private readonly CurveScan scan;
        private readonly long totalRows;
        private readonly int threads;
        private long rows;
        private int startedParts;

        public Meter(CurveScan scan, long totalRows, int threads)
        {
            this.scan = scan;
            this.totalRows = totalRows;
            this.threads = threads;
            AddRows(0);
        }

        public void AddRows(int count)
        {
            lock (gate)
            {
                rows += count;
                if (startedParts == 0)
                    scan.Progress?.Report(new WorkProgress(scan.Stage, rows, totalRows) { Unit = "light curves" });
            }
        }

        /// <summary>A thread starts a part when it has finished its last.</summary>
        public void StartPart(int parts)
        {
            if (parts <= threads)
                return;
            lock (gate)
            {
                startedParts++;
                scan.Progress?.Report(
                    new WorkProgress(scan.Stage, Math.Clamp(startedParts - threads, 0, parts), parts)
                );
            }
        }
    }
}
