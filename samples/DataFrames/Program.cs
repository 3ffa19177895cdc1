// Trains on a DataFrame with a row for each measurement, and gets the frame back with corrected errors.
using Microsoft.Data.Analysis;
using Microsoft.ML;

// 300 constant stars, whose noise is 1.5 times the error that they report.
const int Stars = 300,
    Epochs = 30,
    Rows = Stars * Epochs;
const float Error = 100,
    TrueU = 1.5f;
var random = new Random(1);
float Gaussian() =>
    (float)(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));

long[] ids = [.. Enumerable.Range(0, Rows).Select(row => (long)(row % Stars))];
var frame = new DataFrame(
    new Int64DataFrameColumn("objectId", ids),
    new StringDataFrameColumn("band", Enumerable.Repeat("r", Rows)),
    new SingleDataFrameColumn("psfFlux", ids.Select(id => 2000 + 50 * id + TrueU * Error * Gaussian())),
    new SingleDataFrameColumn("psfFluxErr", Enumerable.Repeat(Error, Rows))
);

var ml = new MLContext(seed: 1);
IDataView curves = ml.Data.LoadLightCurves(frame);
var model = ml.Transforms.UncleCalibrate().Fit(curves);

// The same rows in the same order, with the corrected error and its flag.
DataFrame scored = ml.ScoreDataFrame(model, frame);
Console.WriteLine(scored.Head(3));
Console.WriteLine($"Rows: {scored.Rows.Count}");
Console.WriteLine($"Mean u: {scored["psfFluxErr_corrected"].Mean() / Error:F3}");

// Or any columns of a view of light curves, laid out flat.
DataFrame measurements = ml.Data.ToMeasurementFrame(model.Transform(curves));
Console.WriteLine(measurements.Head(3));
