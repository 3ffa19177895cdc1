using System.CommandLine;
using UncleVal.Cli.Arguments;

namespace UncleVal.Cli.Commands;

/// <summary>Runs a command's body as one rank of an MPI job, or alone when no launcher started it.</summary>
internal static class ClusterJob
{
    /// <summary>
    /// Only rank 0's standard output is kept, so a result is printed once. If the body throws, the error is printed as
    /// usual and the process aborts the whole job as it ends.
    /// </summary>
    public static void Run(ParseResult parsed, Action<Cluster?> body)
    {
        Cluster? cluster = Cluster.Join();

        // Only rank 0 looks at the outputs, since it may already be writing when another comes to look.
        if (cluster is { Rank: > 0 })
            parsed.InvocationConfiguration.Output = TextWriter.Null;
        else
            Outputs.RequireFree(parsed);
        body(cluster);
        cluster?.Leave();
    }
}
