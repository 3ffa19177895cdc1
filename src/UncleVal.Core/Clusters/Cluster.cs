namespace UncleVal;

/// <summary>The processes that share one job. Every rank must make the same collective calls in the same order.</summary>
public abstract class Cluster
{
    private protected Cluster()
    {
    }

    /// <summary>This process's number, from 0. Rank 0 writes what is written once.</summary>
    public abstract int Rank { get; }

    /// <summary>The number of processes.</summary>
    public abstract int Size { get; }

    /// <summary>Replaces the values, on every rank, by their sums over the ranks.</summary>
    internal abstract void Sum(Span<double> values);

    /// <summary>Gives every rank the message of every rank, in rank order.</summary>
    internal abstract byte[][] Exchange(ReadOnlySpan<byte> message);
}
