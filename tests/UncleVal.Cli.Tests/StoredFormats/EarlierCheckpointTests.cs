using System.Text.Json.Nodes;
using UncleVal.Cli.Tests.Commands;

namespace UncleVal.Cli.Tests.StoredFormats;

/// <summary>
/// Resumes checkpoints of format version 1. The release that wrote that format made them, from a simulated survey of
/// 700 objects and 15 epochs, with <c>train --max-steps 40</c>, alone and with <c>--model-type linear</c>.
/// </summary>
public sealed class EarlierCheckpointTests : TrainingFixture
{
    [Test]
    public void TheDefaultRecipeStartsAgainAndSaysSo()
    {
        RunTrain("--max-steps 40").Succeeded();
        File.Move(Model, Scratch("unbroken.zip"));

        Command run = Resume("default", "--max-steps 40").Succeeded();
        Assert.That(run.Error, Does.Contain("earlier default recipe").And.Contain("from the beginning"));
        Assert.That(WeightsOf(Model), Is.EqualTo(WeightsOf(Scratch("unbroken.zip"))));
    }

    [Test]
    public void AnotherModelContinuesAndSaysThatTheRunCannotBeChecked()
    {
        Command run = Resume("linear", "--model-type linear --max-steps 60 --validation-interval 20").Succeeded();
        Assert.That(run.Error, Does.Contain("cannot be checked").And.Contain("continues from it"));
        Assert.That(SummaryOf(Model).History.TakeLast(3).Select(point => point.Step), Is.EqualTo(new[] { 38, 40, 60 }));
    }

    /// <summary>The earlier run validated on other stars, so its losses cannot be compared with the new ones.</summary>
    [Test]
    public void TheEarlierValidationLossesDoNotHoldTheWeightsBack()
    {
        const string Options = "--model-type linear --early-stopping-patience 0 --overwrite --max-steps 60";
        byte[] WeightsAfter(string bestLoss)
        {
            JsonNode stored = JsonNode.Parse(File.ReadAllText(Stored("linear")))!;
            stored["state"]!["bestLoss"] = JsonNode.Parse(bestLoss);
            File.WriteAllText(Checkpoint, stored.ToJsonString());
            RunTrain(Options, "--resume").Succeeded();
            return WeightsOf(Model);
        }
        Assert.That(WeightsAfter("-100"), Is.EqualTo(WeightsAfter("100")));
    }

    [Test]
    public void OneThatDoesNotFitTheModelIsRefusedAndKept()
    {
        Command run = Resume("linear", "--model-type constant");
        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain("other data, options or seed"));
        Assert.That(File.ReadAllBytes(Checkpoint), Is.EqualTo(File.ReadAllBytes(Stored("linear"))));
    }

    private static string Stored(string name) => Path.Combine(Fixtures.Root, "v1-checkpoints", name + ".checkpoint");

    private Command Resume(string name, string options)
    {
        File.Copy(Stored(name), Checkpoint);
        return RunTrain(options, "--resume");
    }
}
