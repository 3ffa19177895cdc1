using System.Globalization;

namespace UncleVal.Clusters;

/// <summary>The program that started this process as one of several, as its environment variables tell.</summary>
/// <param name="Variable">The environment variable by which it was recognised.</param>
/// <param name="MinSize">A lower bound on the number of processes.</param>
internal sealed record Launcher(string Variable, int MinSize)
{
    private const string OpenMpiSize = "OMPI_COMM_WORLD_SIZE";

    // An mpiexec inside a Slurm job starts its own daemons as a step, so its count comes before Slurm's. SLURM_NTASKS
    // is no evidence: the batch script has it too.
    private static readonly string[] Sizes = [OpenMpiSize, "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    private static readonly string[] Ranks = ["PMI_RANK", "PMI_ID", "PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE"];

    public bool IsOpenMpi => Variable == OpenMpiSize;

    /// <summary>The launcher, or null when there is none or it started only this process.</summary>
    public static Launcher? Find(Func<string, string?> environment)
    {
        int? Number(string name) =>
            int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        foreach (string name in Sizes)
        {
            if (Number(name) is { } size)
                return size > 1 ? new Launcher(name, size) : null;
        }
        foreach (string name in Ranks)
        {
            if (Number(name) is { } rank)
                return new Launcher(name, rank + 1);
        }
        return null;
    }

    /// <summary>
    /// The error for a launcher whose processes cannot reach each other, and would each do the whole job.
    /// </summary>
    public UncleValException Unusable(string cause) =>
        new(
            $"This process is one of several started together ({Variable} is set), but {cause}. "
                + "Use the mpiexec of MPICH, Intel MPI "
                + "or Cray MPICH, or 'srun --mpi=pmi2', with its library on LD_LIBRARY_PATH or named in "
                + $"{MpiCluster.LibraryVariable}; "
                + "or start one process only."
        );
}
