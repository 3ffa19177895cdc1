using Microsoft.ML;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace UncleVal.Reports.Tests;

/// <summary>Data and reports that several tests share.</summary>
internal static class Surveys
{
    private static readonly Lazy<CalibrationReport> TrainedReport = new(() =>
    {
        var ml = new MLContext(seed: 1);
        using var folder = new TempFolder();
        ml.Data.SimulateSurvey(
            folder["survey"],
            new SimulationOptions
            {
                Objects = 1500,
                Epochs = 15,
                Seed = 1,
                FlaggedFraction = 0.02,
                VariableFraction = 0.02,
            }
        );
        IDataView curves = ml.Data.LoadLightCurves(folder["survey"]);
        CalibrationReport report = ml.ReportCalibration(
            curves,
            ml.Transforms.UncleCalibrate(new UncleCalibrateOptions { MaxSteps = 60 }).Fit(curves)
        );
        report.Catalog = ml.Data.InspectCatalog(folder["survey"]);
        return report;
    });

    public static EvaluationOptions Everything =>
        new() { Split = DataSplit.All, VariabilityFilter = VariabilityFilter.None };

    /// <summary>Of a simulated survey with a visit table, and a model trained on it.</summary>
    public static CalibrationReport Trained => TrainedReport.Value;

    public static CalibrationReport Report<T>(IEnumerable<T> rows)
        where T : class
    {
        var ml = new MLContext();
        return ml.ReportCalibration(ml.Data.LoadFromEnumerable(rows), options: Everything);
    }

    public static ReportData Gather<T>(IEnumerable<T> rows)
        where T : class
    {
        var ml = new MLContext();
        return ReportData.Gather(new Evaluator(ml, ml.Data.LoadFromEnumerable(rows), null, Everything), null, default);
    }

    public static string Html(this CalibrationReport report)
    {
        using var folder = new TempFolder();
        report.Save(folder["report.html"]);
        return File.ReadAllText(folder["report.html"]);
    }
}
