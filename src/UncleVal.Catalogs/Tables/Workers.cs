using System.Runtime.ExceptionServices;

namespace UncleVal.Tables;

/// <summary>Runs long jobs, such as writing a partition, on a few threads.</summary>
internal static class Workers
{
    /// <summary>
    /// Starts jobs 0 … count − 1 in order, so a job may wait for an earlier one. After a failure no more are started,
    /// and the first exception is rethrown as it is, once the running jobs have ended.
    /// </summary>
    public static void For(int count, int threads, Action<int> job)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        Thread[] others =
        [
            .. Enumerable.Range(0, Math.Max(0, Math.Min(count, threads) - 1)).Select(_ => new Thread(Work)),
        ];
        Array.ForEach(others, thread => thread.Start());
        Work();
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                while (Volatile.Read(ref failure) is null)
                {
                    int index = Interlocked.Increment(ref next);
                    if (index >= count)
                        return;
                    job(index);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }
        }
    }
}
