using UncleVal.Clusters;

namespace UncleVal;

/// <summary>
/// The processes that share one job. Every rank must make the same collective calls in the same order.
/// </summary>
public abstract class Cluster
{
    private static readonly Lazy<Cluster?> Joined = new(() =>
        Launcher.Find(Environment.GetEnvironmentVariable) is { } launcher ? new MpiCluster(launcher) : null
    );

    private protected Cluster() { }

    /// <summary>This process's number, from 0. Rank 0 writes what is written once.</summary>
    public abstract int Rank { get; }

    /// <summary>The number of processes.</summary>
    public abstract int Size { get; }

    /// <summary>
    /// Joins the other processes that <c>mpiexec</c> or <c>srun</c> started, through an MPI library with the MPICH ABI.
    /// Later calls give the same cluster. A process that then ends without <see cref="Leave"/> aborts the whole job, so
    /// that no rank waits for it for ever.
    /// </summary>
    /// <returns>The cluster, or null when this process is alone, in which case MPI is never loaded.</returns>
    /// <exception cref="UncleValException">
    /// A launcher started several processes, but its MPI library cannot be used.
    /// </exception>
    /// <include file="../Examples/Join.xml" path="example"/>
    public static Cluster? Join() => Joined.Value;

    /// <summary>
    /// Waits for every rank to finish, and shuts MPI down. Call it on success only, on the thread that joined.
    /// </summary>
    public virtual void Leave() { }

    /// <summary>Replaces the values, on every rank, by their sums over the ranks.</summary>
    internal abstract void Sum(Span<double> values);

    /// <summary>Gives every rank the message of every rank, in rank order.</summary>
    internal abstract byte[][] Exchange(ReadOnlySpan<byte> message);
}
