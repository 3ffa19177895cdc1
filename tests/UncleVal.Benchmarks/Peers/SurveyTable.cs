using Microsoft.ML;
using UncleVal.Benchmarks.Accuracy;

namespace UncleVal.Benchmarks.Peers;

/// <summary>
/// The real surveys' table of docs/accuracy.md: UncleVal and its peers before the same judge, in one run.
/// </summary>
internal static class SurveyTable
{
    /// <summary>
    /// Names the "models" folder of a checkout of the Python project, which this repository does not hold.
    /// </summary>
    private const string PublishedVariable = "UNCLEVAL_PUBLISHED_MODELS";

    public static void Run(TextWriter output, IEnumerable<RealSurvey> surveys)
    {
        output.WriteLine("| survey | errors | width miss | gain | look variable |\n| --- | --- | --- | --- | --- |");
        foreach (RealSurvey survey in surveys)
        {
            var heldOut = new HeldOut(survey);
            void Print(string name, Verdict verdict)
            {
                string title = verdict == heldOut.Reported ? survey.Name : "";
                string gain = $"{verdict.GainOver(heldOut.Reported):+0.000;−0.000;0}";
                output.WriteLine(
                    $"| {title} | {name} | {verdict.WidthMiss:F3} | {gain} | {verdict.LookVariable:0.0%} |"
                );
            }

            Print("reported", heldOut.Reported);
            Print("magnitude table", heldOut.Judged(SimplePeers.MagnitudeTable));
            Print("scale and floor", heldOut.Judged(SimplePeers.ScaleAndFloor));
            Print("boosted trees", heldOut.Judged(BoostedTrees.Fit));
            if (RealSurvey.Dp1.Contains(survey) && PublishedModel(survey.Image) is { } path)
                Print("published model", heldOut.Judged(ml => ml.Model.LoadOnnxErrorModel(path)));
            Print("**UncleVal**", heldOut.Ours());
        }
    }

    private static string? PublishedModel(ImageKind image)
    {
        if (Environment.GetEnvironmentVariable(PublishedVariable) is not { } folder)
        {
            Console.Error.WriteLine(
                $"The published model is left out: set {PublishedVariable} to the Python project's 'models'."
            );
            return null;
        }
        string table = image == ImageKind.Direct ? "ForcedSource" : "ForcedDiffSource";
        return Path.Combine(folder, $"2026-07-16_DP1_Object_{table}", "MLPModel.onnx");
    }
}
