using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace UncleVal.Cli.Tests.Commands;

[Long]
public sealed class ClusterTrainingTests : TrainingFixture
{
    private static string Mpiexec => Needs.Program("mpiexec.hydra");

    [Test]
    public void ThreeRanksOnSeveralPartitionsAreAsAccurateAsOneProcess()
    {
        new MLContext().Data.SimulateSurvey(Scratch("large"), new SimulationOptions { Objects = 6000 });
        Assert.That(
            Directory.GetFiles(Scratch("large"), "Npix*.parquet", SearchOption.AllDirectories),
            Has.Length.GreaterThan(2)
        );

        // The ranks wait for each other at every step, which is slow where there are fewer cores than ranks.
        string[] train = ["train", Scratch("large"), "--max-measurements", "300000", "--max-steps", "40", "--out"];
        string program = Repository.Program("UncleVal.Cli");
        Command job = Command.Run(Mpiexec, ["-n", "3", "dotnet", program, .. train, Model]).Succeeded();
        Tool.Run([.. train, Scratch("alone.zip")]).Succeeded();

        Assert.That(job.Output.Split('\n'), Has.One.StartsWith("Wrote"));
        Assert.That(
            SummaryOf(Model).Training.Measurements,
            Is.EqualTo(SummaryOf(Scratch("alone.zip")).Training.Measurements)
        );
        Assert.That(RmsLogError(Model), Is.LessThan(0.03).And.LessThan(1.1 * RmsLogError(Scratch("alone.zip"))));
    }

    [Test]
    public void WithMoreRanksThanPartitionsAKilledRankFailsTheJobAndLeavesItResumable()
    {
        const string Options =
            "--model-type quadrature --loss kl --batch-size 64 --max-steps 300 --early-stopping-patience 0";
        Command.Run(Mpiexec, ["-n", "2", "dotnet", .. Train(Options)]).Succeeded();
        File.Move(Model, Scratch("unbroken.zip"));

        string[] notingIds =
        [
            "-n",
            "2",
            "sh",
            "-c",
            """echo $$ > "$0/rank$PMI_RANK"; exec dotnet "$@" """,
            Scratch(""),
            .. Train(Options),
        ];
        int exitCode = Stopped(Mpiexec, notingIds, _ =>
            Signal("KILL", int.Parse(File.ReadAllText(Scratch("rank1")), CultureInfo.InvariantCulture))
        );
        Assert.That((exitCode != 0, File.Exists(Model), File.Exists(Checkpoint)), Is.EqualTo((true, false, true)));

        Command.Run(Mpiexec, ["-n", "2", "dotnet", .. Train(Options + " --resume")]).Succeeded();
        Assert.That(WeightsOf(Model), Is.EqualTo(WeightsOf(Scratch("unbroken.zip"))));
    }

    private double RmsLogError(string zip)
    {
        var ml = new MLContext();
        IDataView scored = ml.Model.Load(zip, out _).Transform(ml.Data.LoadLightCurves(Survey));
        return Math.Sqrt(
            scored
                .GetColumn<float[]>("U")
                .Zip(scored.GetColumn<float[]>("trueU"))
                .SelectMany(curve => curve.First.Zip(curve.Second, (u, truth) => Math.Pow(Math.Log(u / truth), 2)))
                .Average()
        );
    }
}
