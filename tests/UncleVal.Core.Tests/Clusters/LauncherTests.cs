using UncleVal.Clusters;

namespace UncleVal.Core.Tests.Clusters;

public sealed class LauncherTests
{
    [TestCase("", ExpectedResult = null)]
    [TestCase("SLURM_NTASKS=8 SLURM_PROCID=0", ExpectedResult = null, Description = "A batch script is no launcher.")]
    [TestCase("PMI_SIZE=1 PMI_RANK=0", ExpectedResult = null)]
    [TestCase("PMI_SIZE=6 PMI_RANK=0 SLURM_STEP_NUM_TASKS=1", ExpectedResult = 6)]
    [TestCase("SLURM_STEP_NUM_TASKS=4", ExpectedResult = 4)]
    [TestCase("PMIX_RANK=2", ExpectedResult = 3)]
    public int? TheEnvironmentTellsHowManyProcessesThereAre(string variables)
    {
        var environment = variables
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('='))
            .ToDictionary(p => p[0], p => p[1]);
        return Launcher.Find(environment.GetValueOrDefault)?.MinSize;
    }
}
