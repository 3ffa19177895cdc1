using System.Diagnostics;
using System.Globalization;

namespace UncleVal.Cli.Tests.Commands;

public sealed class ClusterScoringTests : ScoringFixture
{
    [TestCase("3")]
    [TestCase("5", Description = "There are more ranks than partitions.")]
    public void RanksWriteExactlyWhatOneProcessDoes(string ranks)
    {
        using var folder = new TempFolder();
        Command job = Command.Run(Mpiexec(), ["-n", ranks, "dotnet", .. Score(folder["out"])]).Succeeded();
        Assert.That(job.Output, Does.Match(@"\ACorrected 1,080,000 of 1,080,000 .*\n\z"));
        AssertSameAsUnbroken(folder["out"]);
    }

    [Test]
    [Long]
    public void AKilledRankFailsTheJobAndLeavesItResumable()
    {
        using var folder = new TempFolder();
        string[] notingIds =
        [
            "-n",
            "3",
            "sh",
            "-c",
            """echo $$ > "$0/rank$PMI_RANK"; exec dotnet "$@" """,
            folder.Path,
        ];
        using (
            Process job = StartUntil(
                folder["out/_uncleval_unfinished.json"],
                Mpiexec(),
                [.. notingIds, .. Score(folder["out"])]
            )
        )
        {
            using Process rank = Process.GetProcessById(
                int.Parse(File.ReadAllText(folder["rank1"]), CultureInfo.InvariantCulture)
            );
            rank.Kill();
            Assert.That(job.WaitForExit(TimeSpan.FromMinutes(1)));
            Assert.That(job.ExitCode, Is.Not.Zero);
        }
        AssertOnlyFinishedFiles(folder["out"]);
        Assert.That(File.Exists(folder["out/collection.properties"]), Is.False);

        Command.Run(Mpiexec(), ["-n", "2", "dotnet", .. Score(folder["out"], "--resume")]).Succeeded();
        AssertSameAsUnbroken(folder["out"]);
    }

    [Test]
    public void OneRanksErrorEndsTheJobWithItsMessage()
    {
        Command job = Command.Run(Mpiexec(), ["-n", "3", "dotnet", .. Score(Unbroken)]);
        Assert.That(job.ExitCode, Is.Not.Zero);
        Assert.That(job.Error, Does.Contain("already exists"));
    }

    [TestCase("OMPI_COMM_WORLD_SIZE", "Open MPI")]
    [TestCase("PMI_SIZE", "no-such-library")]
    public void ALauncherThatCannotBeUsedIsAnErrorRatherThanRepeatedWork(string variable, string cause)
    {
        using var folder = new TempFolder();
        Command run = Command.Run(
            new ProcessStartInfo("dotnet", Score(folder["out"]))
            {
                Environment = { [variable] = "3", ["UNCLEVAL_MPI_LIBRARY"] = "no-such-library" },
            }
        );
        Assert.That((run.ExitCode, Path.Exists(folder["out"])), Is.EqualTo((1, false)));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public void RanksThatCannotSeeEachOtherStop()
    {
        Mpiexec();
        using var folder = new TempFolder();
        Command run = Command.Run(
            new ProcessStartInfo("dotnet", Score(folder["out"])) { Environment = { ["SLURM_STEP_NUM_TASKS"] = "3" } }
        );
        Assert.That((run.ExitCode, Path.Exists(folder["out"])), Is.EqualTo((1, false)));
        Assert.That(run.Error, Does.Contain("does not see the others"));
    }

    private static string Mpiexec() => Needs.Program("mpiexec.hydra");
}
