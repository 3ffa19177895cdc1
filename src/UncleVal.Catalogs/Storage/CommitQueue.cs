namespace UncleVal.Storage;

/// <summary>
/// Commits files on threads of their own, so that their writers can start the next while the disk catches up. Any
/// number of threads may add to it.
/// </summary>
/// <param name="maxPending">How many files may wait for the disk before the writers wait too.</param>
internal sealed class CommitQueue(int maxPending) : IDisposable
{
    private readonly Lock gate = new();
    private readonly Queue<Task> pending = [];

    /// <summary>Takes over a complete file. It throws if an earlier one could not be committed.</summary>
    public void Add(AtomicFile file)
    {
        void Commit()
        {
            using (file)
                file.Commit();
        }

        Task? oldest;
        lock (gate)
        {
            pending.Enqueue(Task.Factory.StartNew(Commit, TaskCreationOptions.LongRunning));
            oldest = pending.Count > maxPending ? pending.Dequeue() : null;
        }
        oldest?.GetAwaiter().GetResult();
    }

    /// <summary>Returns when every file has its name, or throws the first failure.</summary>
    public void Finish() => Task.WhenAll(pending).GetAwaiter().GetResult();

    /// <summary>Waits too, so that no file appears later, but leaves the throwing to the others.</summary>
    public void Dispose() =>
        Task.WhenAll(pending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
