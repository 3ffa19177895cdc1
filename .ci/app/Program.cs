// App train|score MLNET-VERSION FOLDER
// "train" leaves a survey, a model and its scores in the folder. "score" must get the same scores without loading
// libtorch.
using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal;

string survey = Path.Combine(args[2], "survey");
string zip = Path.Combine(args[2], "model.zip");
string scores = Path.Combine(args[2], "scores.txt");
string mlnet = FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion!;
Require(mlnet.StartsWith(args[1], StringComparison.Ordinal), $"ML.NET is {mlnet}.");

var ml = new MLContext(seed: 1);
if (args[0] == "train")
{
    ml.Data.SimulateSurvey(survey, new SimulationOptions { Objects = 500 });
    IDataView curves = ml.Data.LoadLightCurves(survey);
    try
    {
        ITransformer model = ml.Transforms.DetectVariability().Append(ml.Transforms.UncleCalibrate()).Fit(curves);
        ml.Model.Save(model, curves.Schema, zip);
        File.WriteAllLines(scores, Scores(model));
    }
    catch (UncleValException e)
    {
        Require(false, e.Message);
    }
    Require(LibTorchIsLoaded(), "Training did not load libtorch.");
}
else
{
    ITransformer model = ml.Model.Load(zip, out _);
    Require(Scores(model).SequenceEqual(File.ReadLines(scores)), "The loaded model scores differently.");

    ScoringSummary summary = ml.ScoreCatalog(
        model,
        survey,
        Path.Combine(args[2], "scored"),
        new ScoringOptions { Overwrite = true }
    );
    Require(summary.Corrected == 500 * 30 * 6, $"Only {summary.Corrected} measurements were corrected.");

    CalibrationMetrics metrics = ml.EvaluateCalibration(ml.Data.LoadLightCurves(survey), model);
    Require(Math.Abs(metrics.Overall.After!.RobustWidth - 1) < 0.05, metrics.ToString());
    Require(!LibTorchIsLoaded(), "Scoring loaded libtorch.");
}
Console.WriteLine($"{args[0]} {args[2]} on ML.NET {args[1]}: done");

IEnumerable<string> Scores(ITransformer model) =>
    model
        .Transform(ml.Data.LoadLightCurves(survey))
        .GetColumn<float[]>(LightCurveColumns.CorrectedFluxErr)
        .SelectMany(curve => curve)
        .Select(error => error.ToString(CultureInfo.InvariantCulture));

static bool LibTorchIsLoaded() =>
    File.ReadAllText("/proc/self/maps").Contains("libtorch", StringComparison.OrdinalIgnoreCase);

static void Require(bool condition, string otherwise)
{
    if (condition)
        return;
    Console.Error.WriteLine(otherwise);
    Environment.Exit(1);
}
