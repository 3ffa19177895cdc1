// Scores a catalog on disk into a copy, with progress. It cancels the run half way, and then resumes it.
using Microsoft.ML;
using UncleVal;

string folder = Directory.CreateTempSubdirectory("uncleval-").FullName;
string small = Path.Combine(folder, "small");
string large = Path.Combine(folder, "large");
string output = Path.Combine(folder, "calibrated");

var ml = new MLContext(seed: 1);
ml.Data.SimulateSurvey(small, new SimulationOptions { Objects = 1000 });
ml.Data.SimulateSurvey(large, new SimulationOptions { Objects = 20_000, Seed = 2 });
ITransformer model = ml.Transforms.UncleCalibrate().Fit(ml.Data.LoadLightCurves(small));

// An application would cancel from Console.CancelKeyPress, or when its job runs out of time.
using var stop = new CancellationTokenSource();
var progress = new Watcher(work =>
{
    Console.Error.Write($"\r{work.Stage} {100.0 * work.Done / work.Total, 3:F0}% ");
    if (work.Done > work.Total / 2)
        stop.Cancel();
});

try
{
    ml.ScoreCatalog(model, large, output, new ScoringOptions { Threads = 1 }, progress, stop.Token);
}
catch (OperationCanceledException)
{
    Console.WriteLine("Cancelled. The finished files are kept.");
}

ScoringSummary summary = ml.ScoreCatalog(model, large, output, new ScoringOptions { Resume = true }, progress);
Console.WriteLine($"Files kept: {summary.FilesResumed}");
Console.WriteLine($"Files scored on resuming: {summary.FilesScored}");
Console.WriteLine($"Measurements in the copy: {ml.Data.InspectCatalog(output).Measurements}");

Directory.Delete(folder, recursive: true);

/// <summary>
/// Hears each report at once, on the working thread. <see cref="Progress{T}"/> would deliver it later.
/// </summary>
internal sealed class Watcher(Action<WorkProgress> onReport) : IProgress<WorkProgress>
{
    public void Report(WorkProgress value) => onReport(value);
}
