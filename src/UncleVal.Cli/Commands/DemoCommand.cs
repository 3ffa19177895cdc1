using System.CommandLine;
using Microsoft.ML;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval demo</c>: the whole job on a simulated survey, through the public API.</summary>
internal static class DemoCommand
{
    /// <summary>
    /// Marks a folder as the demo's own, so that a second run may replace what the first wrote and nothing else.
    /// </summary>
    private const string Marker = "uncleval-demo.txt";

    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder to write to.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "uncleval-demo",
        };
        var overwrite = new Option<bool>("--overwrite")
        {
            Description = "Replace files of the demo's names in a folder that the demo did not make.",
        };
        var command = new Command("demo", "Simulate a survey, train on it, score it and report the result.")
        {
            output,
            overwrite,
        };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(output), parsed.GetValue(overwrite)));
        return command;
    }

    private static void Run(string folder, bool overwrite)
    {
        string In(string name) => Path.Combine(folder, name);
        (string survey, string zip, string scored, string page, string figures) = (
            In("survey"),
            In("model.zip"),
            In("scored"),
            In("report.html"),
            In("figures")
        );
        if (
            !overwrite
            && !File.Exists(In(Marker))
            && Array.Find([survey, zip, scored, page, figures], Path.Exists) is { } taken
        )
        {
            throw new UncleValException(
                $"'{taken}' already exists. Choose another folder with --out, or ask to replace it (--overwrite)."
            );
        }

        Directory.CreateDirectory(folder);
        File.WriteAllText(
            In(Marker),
            "Written by 'uncleval demo'. Running it again replaces survey, model.zip, scored, report.html and "
                + "figures.\n"
        );

        using var terminal = new Terminal();
        MLContext ml = terminal.CreateContext(seed: 1);
        var simulation = new SimulationOptions
        {
            Objects = 12_000,
            OutlierFraction = 0.002,
            VariableFraction = 0.02,
            FlaggedFraction = 0.02,
            Overwrite = true,
        };
        ml.Data.SimulateSurvey(survey, simulation, terminal, terminal.Cancellation);

        IDataView curves = ml.Data.LoadLightCurves(survey);
        var training = new UncleCalibrateOptions
        {
            Description = "a simulated survey",
            Progress = terminal,
            CancellationToken = terminal.Cancellation,
        };
        UncleCalibrateTransformer trained = ml.Transforms.UncleCalibrate(training).Fit(curves);
        terminal.Cancellation.ThrowIfCancellationRequested();
        ModelFile.Save(ml, trained, curves.Schema, zip, overwrite: true);

        ITransformer model = ModelFile.Load(ml, zip).Pipeline;
        ml.ScoreCatalog(
            model,
            survey,
            scored,
            new ScoringOptions { Overwrite = true },
            terminal,
            terminal.Cancellation
        );
        CalibrationReport report = ml.ReportCalibration(curves, model, null, terminal, terminal.Cancellation);
        report.Catalog = ml.Data.InspectCatalog(survey, null, terminal, terminal.Cancellation);
        report.Save(page, overwrite: true);
        report.SaveFigures(figures, FigureFormat.Svg, overwrite: true);

        terminal.Print(
            $"""
            Robust width of the whitened residuals of held-out constant stars (1 when the errors are right):

            {Widths(report.Metrics)}

            {report.Metrics}

            Survey:  {survey}
            Model:   {zip}
            Scored:  {scored}
            Report:  {page}
            """
        );
    }

    private static string Widths(CalibrationMetrics metrics) =>
        TextTable.Of([
            ["band", "before", "after"],
            .. metrics
                .ByBand.Append(metrics.Overall)
                .Select(cell =>
                    (string[])[cell.Band ?? "all", $"{cell.Before.RobustWidth:F3}", $"{cell.After!.RobustWidth:F3}"]
                ),
        ]);
}
