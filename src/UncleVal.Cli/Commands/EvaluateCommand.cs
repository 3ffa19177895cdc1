using System.CommandLine;
using Microsoft.ML;
using UncleVal.Storage;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval evaluate</c>.</summary>
internal sealed class EvaluateCommand
{
    private static readonly EvaluationOptions Defaults = new();

    private readonly Command command = new(
        "evaluate",
        "Test whether a catalog's errors are right, before and after a model."
    );
    private readonly Option<string> model = Place(
        "--model",
        "FILE",
        "A model zip or ONNX file. Without one, the catalog's own errors are tested."
    );
    private readonly Option<DataSplit> split = Choice("--split", "The objects to evaluate.", Defaults.Split);
    private readonly Option<VariabilityFilter> filter = Choice(
        "--variability-filter",
        "How variable stars are left out.",
        Defaults.VariabilityFilter
    );
    private readonly Option<double> binWidth = Number(
        "--magnitude-bin",
        "The width of the magnitude bins.",
        Defaults.MagnitudeBinWidth
    );
    private readonly Option<double> tolerance = Number(
        "--tolerance",
        "How far a robust width may be from 1.",
        Defaults.Tolerance
    );
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object instead of tables." };
    private readonly Option<bool> everyCell = new("--every-cell")
    {
        Description = "Print all statistics for each band at each magnitude.",
    };
    private readonly Option<string> page = Place("--report", "FILE.html", "Also write a self-contained HTML report.");
    private readonly Option<string> figures = Place("--figures", "DIR", "Also write the report's figures to a folder.");
    private readonly Option<FigureFormat> format = Choice(
        "--figure-format",
        "The format of those figures.",
        FigureFormat.Svg
    );
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace an existing report or figures.",
    };
    private readonly CatalogArguments catalog;

    private EvaluateCommand()
    {
        Array.ForEach<Option>(
            [model, split, filter, binWidth, tolerance, json, everyCell, page, figures, format, overwrite],
            command.Add
        );
        catalog = new CatalogArguments(command);
        command.SetAction(parsed => ClusterJob.Run(cluster => Run(parsed, cluster)));
    }

    public static Command Create() => new EvaluateCommand().command;

    private static Option<string> Place(string name, string help, string description) =>
        new(name) { Description = description, HelpName = help };

    private static Option<double> Number(string name, string description, double byDefault) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            DefaultValueFactory = _ => byDefault,
        };

    private static Option<T> Choice<T>(string name, string description, T byDefault)
        where T : struct, Enum
    {
        var option = new Option<T>(name) { Description = $"{description} The default is {EnumNames.Of(byDefault)}." };
        return option.AcceptOnlyFromAmong(EnumNames.All<T>("|").Split('|'));
    }

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string? pagePath = parsed.GetValue(page),
            figureFolder = parsed.GetValue(figures),
            modelPath = parsed.GetValue(model);
        CheckOutputs(parsed, pagePath, figureFolder);

        using var terminal = new Terminal();
        MLContext ml = terminal.CreateContext();
        ModelFile? loaded = modelPath is null ? null : ModelFile.Load(ml, modelPath, catalog.Options(parsed).Image);
        CatalogOptions reading = catalog.Options(parsed, loaded?.Calibration.Image);
        reading.Cluster = cluster;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        var options = new EvaluationOptions
        {
            Split = parsed.GetResult(split) is null ? Defaults.Split : parsed.GetValue(split),
            VariabilityFilter = parsed.GetValue(filter),
            MagnitudeBinWidth = parsed.GetValue(binWidth),
            Tolerance = parsed.GetValue(tolerance),
            Cluster = cluster,
        };
        IProgress<WorkProgress>? progress = cluster is { Rank: > 0 } ? null : terminal;

        CalibrationReport? report = (pagePath ?? figureFolder) is null
            ? null
            : ml.ReportCalibration(curves, loaded?.Pipeline, options, progress, terminal.Cancellation);
        CalibrationMetrics metrics = report?.Metrics
            ?? ml.EvaluateCalibration(curves, loaded?.Pipeline, options, progress, terminal.Cancellation);
        CatalogSummary? summary = pagePath is null
            ? null
            : ml.Data.InspectCatalog(path, reading, progress, terminal.Cancellation);
        terminal.Print(parsed.GetValue(json) ? metrics.ToJson() : metrics.ToTable(parsed.GetValue(everyCell)));
        if (report is null || cluster is { Rank: > 0 })
            return;

        report.Catalog = summary;
        report.Title = $"Calibration of {Name(path)}" + (modelPath is null ? "" : $" by {Name(modelPath)}");
        if (pagePath is not null)
            report.Save(pagePath, parsed.GetValue(overwrite));
        if (figureFolder is not null)
            report.SaveFigures(figureFolder, parsed.GetValue(format), parsed.GetValue(overwrite));
    }

    /// <summary>Without its folders, and without an address's query, which may hold a signature.</summary>
    private static string Name(string path) =>
        Path.GetFileName(
            Path.TrimEndingDirectorySeparator(Path.Exists(path) ? Path.GetFullPath(path) : path.Split('?')[0])
        );

    /// <summary>Finds what would stop the writing before the reading is spent.</summary>
    private void CheckOutputs(ParseResult parsed, string? pagePath, string? figureFolder)
    {
        if (pagePath is "" || figureFolder is "")
            throw new ArgumentException("--report and --figures each need a name.");
        if (figureFolder is null && parsed.GetResult(format) is not null)
            throw new ArgumentException("--figure-format needs --figures DIR.");
        if (File.Exists(figureFolder))
            throw new UncleValException($"'{figureFolder}' is a file. Name a folder for the figures.");
        if (pagePath is null)
            return;
        AtomicFile.RequireFree(pagePath, parsed.GetValue(overwrite));

        // No input is a web page, so this keeps --overwrite from ever replacing one.
        if (File.Exists(pagePath) && Path.GetExtension(pagePath).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new UncleValException(
                $"'{pagePath}' exists and is not an .html file, so a report will not replace it. Choose another name."
            );
        }
    }
}
