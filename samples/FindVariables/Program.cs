// Takes out the trends that a field's stars share, and then lists the stars that still vary.
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal;

string survey = Directory.CreateTempSubdirectory("uncleval-").FullName;
var ml = new MLContext(seed: 1);
var simulation = new SimulationOptions
{
    Objects = 1000,
    Systematics = 1,
    VariableFraction = 0.05,
};
ml.Data.SimulateSurvey(survey, simulation);
IDataView curves = ml.Data.LoadLightCurves(survey);

DetrendTransformer detrending = ml.Transforms.Detrend().Fit(curves);
DetrendGain brightest = detrending.Summary.ByBrightness[0];
Console.WriteLine($"Taken out of each visit: {string.Join(", ", detrending.Summary.VisitTerms)}");
Console.WriteLine($"Bright stars' scatter before: {1000 * brightest.MagnitudeScatterBefore:F1} mmag");
Console.WriteLine($"Bright stars' scatter after: {1000 * brightest.MagnitudeScatterAfter:F1} mmag");

// The most significant objects come first. table.Save writes them all as CSV or Parquet.
VariableTable table = ml.FindVariables(curves, detrending);
foreach (ObjectVariability star in table.Objects.Take(3))
    Console.WriteLine($"{star.ObjectId} varies by {star.Amplitude:F2} mag ({star.KindText})");

// The simulator knows which objects truly vary.
IEnumerable<long> ids = curves.GetColumn<long>(LightCurveColumns.ObjectId);
IEnumerable<(long Id, float Varies)> truths = ids.Zip(curves.GetColumn<float>("trueVariable"));
HashSet<string> planted = [.. truths.Where(truth => truth.Varies > 0).Select(truth => $"{truth.Id}")];
int found = table.Objects.Count(star => star.IsVariable && planted.Contains(star.ObjectId));
Console.WriteLine($"Variables planted: {planted.Count}");
Console.WriteLine($"Variables found: {found}");
Console.WriteLine($"False discoveries: {table.Found - found}");

Directory.Delete(survey, recursive: true);
