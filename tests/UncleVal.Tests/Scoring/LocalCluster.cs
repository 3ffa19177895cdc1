namespace UncleVal.Tests.Scoring;

/// <summary>Ranks that are threads of this process.</summary>
internal sealed class LocalCluster(int rank, byte[][] messages, Barrier barrier) : Cluster
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);

    public override int Rank => rank;

    public override int Size => messages.Length;

    public static void Run(int ranks, Action<Cluster> body)
    {
        using var barrier = new Barrier(ranks);
        byte[][] messages = new byte[ranks][];
        Task Start(int rank) =>
            Task.Factory.StartNew(
                () => body(new LocalCluster(rank, messages, barrier)),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        Task.WaitAll([.. Enumerable.Range(0, ranks).Select(Start)]);
    }

    internal override void Sum(Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = Exchange(BitConverter.GetBytes(values[i])).Sum(bytes => BitConverter.ToDouble(bytes));
    }

    internal override byte[][] Exchange(ReadOnlySpan<byte> message)
    {
        messages[rank] = message.ToArray();
        Meet();
        byte[][] all = [.. messages];
        Meet();
        return all;
    }

    private void Meet()
    {
        if (!barrier.SignalAndWait(Timeout))
            throw new TimeoutException("Another rank has failed.");
    }
}
