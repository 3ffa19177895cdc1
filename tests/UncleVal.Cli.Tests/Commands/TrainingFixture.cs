using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;

namespace UncleVal.Cli.Tests.Commands;

/// <summary>A small simulated survey of one partition, and a scratch folder for each test.</summary>
public abstract class TrainingFixture
{
    private TempFolder shared;
    private TempFolder scratch;

    protected string Survey => shared["survey"];

    protected string Model => scratch["m.zip"];

    protected string Checkpoint => Model + ".checkpoint";

    [OneTimeSetUp]
    public void Simulate()
    {
        shared = new TempFolder();
        new MLContext().Data.SimulateSurvey(Survey, new SimulationOptions { Objects = 300, Epochs = 12 });
    }

    [OneTimeTearDown]
    public void DeleteSurvey() => shared.Dispose();

    [SetUp]
    public void CreateScratch() => scratch = new TempFolder();

    [TearDown]
    public void DeleteScratch() => scratch.Dispose();

    protected static TrainingSummary SummaryOf(string zip) =>
        ((UncleCalibrateTransformer)new MLContext().Model.Load(zip, out _)).Summary;

    protected static byte[] WeightsOf(string zip)
    {
        using var archive = System.IO.Compression.ZipFile.OpenRead(zip);
        using var bytes = new MemoryStream();
        archive.Entries.Single(entry => entry.Name == "weights.bin").Open().CopyTo(bytes);
        return bytes.ToArray();
    }

    protected static void Signal(string signal, int process) =>
        Command
            .Run(Needs.Program("sh"), "-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {process}"))
            .Succeeded();

    protected string Scratch(string name) => scratch[name];

    /// <summary>The words after "dotnet" that train on the survey. The options are separated by spaces.</summary>
    protected string[] Train(string options, params string[] more) =>
        [
            Repository.Program("UncleVal.Cli"),
            "train",
            Survey,
            "--out",
            Model,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            .. more,
        ];

    protected Command RunTrain(string options, params string[] more) => Tool.Run(Train(options, more)[1..]);

    /// <summary>
    /// The exit code of a training whose process id is given to <paramref name="stop"/> after its first steps.
    /// </summary>
    protected int Stopped(string program, string[] arguments, Action<int> stop)
    {
        using Process job = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        try
        {
            bool HasSteps() =>
                File.Exists(Checkpoint)
                && !File.ReadAllText(Checkpoint).Contains("\"state\":{\"step\":0,", StringComparison.Ordinal);
            Assert.That(SpinWait.SpinUntil(() => HasSteps() || job.HasExited, TimeSpan.FromMinutes(3)));
            Assert.That(job.HasExited, Is.False, job.StandardError.ReadToEnd);
            stop(job.Id);
            Assert.That(job.WaitForExit(TimeSpan.FromMinutes(1)));
            return job.ExitCode;
        }
        finally
        {
            job.Kill(entireProcessTree: true);
        }
    }
}
