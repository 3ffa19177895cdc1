using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval demo</c>: the whole job on a simulated survey, through the public API.</summary>
internal static class DemoCommand
{
    /// <summary>
    /// Names what the demo wrote in a folder, so that a second run may replace that and nothing else.
    /// </summary>
    private const string Marker = "uncleval-demo.txt";

    private const string Survey = "survey";
    private const string Model = "model.zip";
    private const string Scored = "scored";
    private const string Report = "report.html";
    private const string Figures = "figures";
    private const string Variables = "variables.csv";
    private const string VariablesPage = "variables.html";

    private static readonly string[] Outputs = [Survey, Model, Scored, Report, Figures, Variables, VariablesPage];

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
        var command = new Command("demo", "Simulate a survey, calibrate it, detrend it and find its variables.")
        {
            output,
            overwrite,
        };
        command.SetAction(parsed => Run(parsed, parsed.GetRequiredValue(output), parsed.GetValue(overwrite)));
        return command;
    }

    private static void Run(ParseResult parsed, string folder, bool overwrite)
    {
        Claim(folder, overwrite);
        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext(seed: 1);
        var simulation = new SimulationOptions
        {
            Objects = 12_000,
            OutlierFraction = 0.002,
            VariableFraction = 0.02,
            FlaggedFraction = 0.02,
            Systematics = 1,
            OwnNoise = 0.35,
            SlowNoise = 1,
            EpochsPerNight = 3,
            DaysBetweenNights = 20,
            Overwrite = true,
        };
        string survey = Path.Combine(folder, Survey);
        ml.Data.SimulateSurvey(survey, simulation, terminal, terminal.Cancellation);
        Calibrate(ml, ml.Data.LoadLightCurves(survey), folder, terminal);

        // Two of the six bands show the rest in a third of the time.
        IDataView curves = ml.Data.LoadLightCurves(survey, new CatalogOptions { Bands = ["g", "r"] });
        Search(ml, curves, folder, terminal);
    }

    /// <summary>Marks the folder, unless that would cost a file that no earlier demo wrote.</summary>
    private static void Claim(string folder, bool overwrite)
    {
        string marker = Path.Combine(folder, Marker);
        string earlier = File.Exists(marker) ? File.ReadAllText(marker) : "";
        string? taken = Outputs
            .Where(name => !earlier.Contains(name, StringComparison.Ordinal))
            .Select(name => Path.Combine(folder, name))
            .FirstOrDefault(Path.Exists);
        if (taken is not null && !overwrite)
        {
            throw new UncleValException(
                $"'{taken}' already exists. Choose another folder with --out, or ask to replace it (--overwrite)."
            );
        }

        Directory.CreateDirectory(folder);
        File.WriteAllText(
            marker,
            $"Written by 'uncleval demo'. Running it again replaces {string.Join(", ", Outputs)}.\n"
        );
    }

    private static void Calibrate(MLContext ml, IDataView curves, string folder, Terminal terminal)
    {
        string survey = Path.Combine(folder, Survey);
        string zip = Path.Combine(folder, Model);
        string scored = Path.Combine(folder, Scored);
        string page = Path.Combine(folder, Report);
        var training = new UncleCalibrateOptions
        {
            Description = "a simulated survey",
            HoldOut = true,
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
        report.SaveFigures(Path.Combine(folder, Figures), FigureFormat.Svg, overwrite: true);

        terminal.Print(
            $"""
            Width of held-out constant stars' residuals (1 when the errors are right):
            {Widths(report.Metrics)}

            """
        );
    }

    private static void Search(MLContext ml, IDataView curves, string folder, Terminal terminal)
    {
        string tablePath = Path.Combine(folder, Variables);
        var options = new DetrendOptions { Progress = terminal, CancellationToken = terminal.Cancellation };
        DetrendTransformer detrending = ml.Transforms.Detrend(options).Fit(curves);
        BinnedScatter means = detrending.Summary.ByBinLength[^1];
        VariableTable table = ml.FindVariables(curves, detrending, null, terminal, terminal.Cancellation);
        table.Save(tablePath, overwrite: true);
        string page = Path.Combine(folder, VariablesPage);
        VariablesReport report = ml.ReportVariables(
            table,
            progress: terminal,
            cancellationToken: terminal.Cancellation
        );
        report.Save(page, overwrite: true);

        HashSet<string> planted = PlantedVariables(curves);
        int found = table.Objects.Count(row => row.IsVariable && planted.Contains(row.ObjectId));
        terminal.Print(
            $"""
            Detrended in g and r, means over {means.Days:0} days have a width of {means.Width:F2}.
            Errors that fell as 1/√N would leave it at {means.Scatter / means.ScatterIfWhite:F2}.

            {table.Describe()[0]}
            The search for variables: {planted.Count:N0} planted, {found:N0} found, {table.Found - found:N0} false.

            Survey:      {Path.Combine(folder, Survey)}
            Model:       {Path.Combine(folder, Model)}
            Scored:      {Path.Combine(folder, Scored)}
            Calibration: {Path.Combine(folder, Report)}
            Variables:   {tablePath}

            To vet the candidates, open {page}
            """
        );
    }

    /// <summary>The ids of the objects that the simulator made to vary.</summary>
    private static HashSet<string> PlantedVariables(IDataView curves)
    {
        IEnumerable<long> ids = curves.GetColumn<long>(LightCurveColumns.ObjectId);
        IEnumerable<(long Id, float Varies)> truths = ids.Zip(curves.GetColumn<float>("trueVariable"));
        return [.. truths.Where(truth => truth.Varies > 0).Select(truth => $"{truth.Id}")];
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
