// Trains a model on one survey, saves it, loads it, and scores another survey with it.
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal;

string folder = Directory.CreateTempSubdirectory("uncleval-").FullName;
string first = Path.Combine(folder, "first");
string second = Path.Combine(folder, "second");
string zip = Path.Combine(folder, "model.zip");

var ml = new MLContext(seed: 1);
ml.Data.SimulateSurvey(first, new SimulationOptions { Objects = 1000, Seed = 1 });
ml.Data.SimulateSurvey(second, new SimulationOptions { Objects = 1000, Seed = 2 });

IDataView curves = ml.Data.LoadLightCurves(first);
UncleCalibrateTransformer model = ml.Transforms.UncleCalibrate().Fit(curves);
ml.Model.Save(model, curves.Schema, zip);

// From here on libtorch is not needed, so this could be another application.
ITransformer loaded = ml.Model.Load(zip, out _);
IDataView unseen = ml.Data.LoadLightCurves(second);
IDataView scored = loaded.Transform(unseen);

// A row is one object's light curve in one band.
float[] reported = scored.GetColumn<float[]>(LightCurveColumns.FluxErr).First();
float[] corrected = scored.GetColumn<float[]>(LightCurveColumns.CorrectedFluxErr).First();
Console.WriteLine($"First error: {reported[0]:F1} nJy reported, {corrected[0]:F1} nJy corrected");

// The residuals of constant stars have a width of 1 when the errors are right.
CalibrationCell all = ml.EvaluateCalibration(unseen, loaded, new EvaluationOptions { Split = DataSplit.All }).Overall;
Console.WriteLine($"Width before: {all.Before.RobustWidth:F3}");
Console.WriteLine($"Width after: {all.After?.RobustWidth:F3}");

Directory.Delete(folder, recursive: true);
