using System.Runtime.InteropServices;

namespace UncleVal.Tests.Rows.Objects;

/// <summary>A cluster whose ranks are threads of this process.</summary>
internal sealed class ThreadRanks(int rank, byte[][] messages, Barrier barrier) : Cluster
{
    public override int Rank => rank;

    public override int Size => messages.Length;

    public static T[] Run<T>(int size, Func<Cluster, T> body)
    {
        using var barrier = new Barrier(size);
        byte[][] messages = new byte[size][];
        Task<T> Start(int rank) =>
            Task.Factory.StartNew(
                () => body(new ThreadRanks(rank, messages, barrier)),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        return Task.WhenAll(Enumerable.Range(0, size).Select(Start)).GetAwaiter().GetResult();
    }

    internal override void Sum(Span<double> values)
    {
        byte[][] all = Exchange(MemoryMarshal.AsBytes(values));
        values.Clear();
        foreach (byte[] message in all)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] += BitConverter.ToDouble(message, i * sizeof(double));
        }
    }

    internal override byte[][] Exchange(ReadOnlySpan<byte> message)
    {
        messages[rank] = message.ToArray();
        Wait();
        byte[][] all = [.. messages];
        Wait();
        return all;
    }

    private void Wait()
    {
        if (!barrier.SignalAndWait(TimeSpan.FromMinutes(1)))
            throw new TimeoutException("A rank did not make the same collective calls as the others.");
    }
}
