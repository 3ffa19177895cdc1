// Chains UncleVal's stages with ML.NET's own, and gives the model a feature computed on the way.
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal;

string folder = Directory.CreateTempSubdirectory("uncleval-").FullName;
string survey = Path.Combine(folder, "survey");
string zip = Path.Combine(folder, "pipeline.zip");

var ml = new MLContext(seed: 1);
ml.Data.SimulateSurvey(survey, new SimulationOptions { Objects = 1000, VariableFraction = 0.05 });
var (train, validation, test) = ml.Data.SplitByObject(ml.Data.LoadLightCurves(survey));

// Any numeric column can be a feature. This one comes from SeeingArea.cs.
var preparation = ml
    .Transforms.CustomMapping(new SeeingArea().GetMapping(), nameof(SeeingArea))
    .Append(ml.Transforms.NormalizeMinMax("ScaledColor", LightCurveColumns.ColorGR))
    .Append(ml.Transforms.DetectVariability())
    .Fit(train);

var options = new UncleCalibrateOptions
{
    Features = [LightCurveColumns.Flux, LightCurveColumns.FluxErr, LightCurveColumns.Extendedness],
    ExtraFeatures = [nameof(SeeingArea.Output.PsfArea), "ScaledColor"],
    ValidationSet = preparation.Transform(validation),
};
var calibration = ml
    .Transforms.UncleCalibrate(options)
    .Append(ml.Transforms.Whiten(fluxErrColumnName: LightCurveColumns.CorrectedFluxErr))
    .Append(ml.Transforms.UncleScale())
    .Fit(preparation.Transform(train));
ml.Model.Save(preparation.Append(calibration), train.Schema, zip);
Console.WriteLine(
    $"Features: {string.Join(", ", calibration.OfType<UncleCalibrateTransformer>().Single().Summary.Features)}"
);

// The zip names the custom mapping but holds no code, so whoever loads it registers the assembly that does.
var other = new MLContext();
other.ComponentCatalog.RegisterAssembly(typeof(SeeingArea).Assembly);
IDataView scored = other.Model.Load(zip, out _).Transform(test);

Console.WriteLine(
    $"Variable light curves: {scored.GetColumn<bool>(LightCurveColumns.IsVariable).Count(isVariable => isVariable)}"
);
IEnumerable<float> residuals = other
    .Data.FilterVariableStars(scored)
    .GetColumn<float[]>(LightCurveColumns.Z)
    .SelectMany(curve => curve);
Console.WriteLine($"RMS of the other curves' residuals: {Math.Sqrt(residuals.Average(z => z * z)):F3}");

Directory.Delete(folder, recursive: true);
