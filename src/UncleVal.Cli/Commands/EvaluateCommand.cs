using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval evaluate</c>.</summary>
internal sealed class EvaluateCommand
{
    private static readonly EvaluationOptions Defaults = new();

    private readonly Command command = new(
        "evaluate",
        "Test whether a catalog's errors are right, before and after a model."
    );
    private readonly Option<string[]> models = new("--model")
    {
        Description =
            "A model zip or ONNX file; repeat it to rank several. Without one, the reported errors are tested.",
        HelpName = "FILE",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<DataSplit> split = Choice("--split", "The objects to evaluate.", Defaults.Split);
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
    private readonly Option<double> maxVariables = Number(
        "--max-variable-fraction",
        "The share of light curves that may look variable before the verdict objects.",
        Defaults.MaxVariableFraction
    );
    private readonly Option<bool> strict = ModelFile.StrictOption();
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object with every figure." };
    private readonly Option<bool> tables = new("--tables") { Description = "Print the full tables after the verdict." };
    private readonly Option<bool> everyCell = new("--every-cell")
    {
        Description = "Print the tables, with all statistics for each band at each magnitude.",
    };
    private readonly Option<string> figures = new("--figures")
    {
        Description = "Also write the report's figures to a folder.",
        HelpName = "DIR",
    };
    private readonly Option<FigureFormat> format = Choice(
        "--figure-format",
        "The format of those figures.",
        FigureFormat.Svg
    );
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace an existing report or figures.",
    };
    private readonly ReportArgument page;
    private readonly SelectionArguments selection;
    private readonly CatalogArguments catalog;

    private EvaluateCommand()
    {
        Array.ForEach<Option>([models, strict, split, binWidth, tolerance, maxVariables], command.Add);
        Array.ForEach<Option>([json, tables, everyCell], command.Add);
        page = new ReportArgument(command);
        Array.ForEach<Option>([figures, format, overwrite], command.Add);
        selection = new SelectionArguments(command);

        // An evaluation always takes whole curves.
        command.Options.Remove(command.Options.Single(option => option.Name == "--epochs-per-curve"));
        catalog = new CatalogArguments(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => Run(parsed, cluster)));
    }

    public static Command Create() => new EvaluateCommand().command;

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
        string? pagePath = page.Path(parsed);
        string? figureFolder = parsed.GetValue(figures);
        if (figureFolder is null && parsed.GetResult(format) is not null)
            throw new ArgumentException("--figure-format needs --figures DIR.");
        EvaluationOptions options = Options(parsed, cluster);

        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        Dictionary<string, ITransformer> loaded = (parsed.GetValue(models) ?? [])
            .Distinct()
            .ToDictionary(file => file, file => ModelFile.LoadPipeline(ml, file, catalog.Options(parsed).Image));
        CatalogOptions reading = catalog.Options(parsed, ImageOf(loaded));
        if (loaded.Count > 0)
            reading = reading.ForModel(loaded.Values.First());
        reading.Cluster = cluster;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        IProgress<WorkProgress>? progress = cluster is { Rank: > 0 } ? null : terminal;

        // Of several models, the best gets the summary and the report.
        ModelRanking? ranking = null;
        string? modelPath = loaded.Keys.FirstOrDefault();
        if (loaded.Count > 1)
        {
            ranking = ml.RankCalibrations(curves, loaded, options, progress, terminal.Cancellation);
            modelPath = ranking.Best.Name;
            options.Splits = ranking.Splits;
        }
        ITransformer? model = modelPath is null ? null : loaded[modelPath];

        CalibrationReport? report = (pagePath ?? figureFolder) is null
            ? null
            : ml.ReportCalibration(curves, model, options, progress, terminal.Cancellation);
        CalibrationMetrics metrics = report?.Metrics
            ?? ranking?.Best.Metrics
            ?? ml.EvaluateCalibration(curves, model, options, progress, terminal.Cancellation);
        CatalogSummary? summary = pagePath is null
            ? null
            : ml.Data.InspectCatalog(path, reading, progress, terminal.Cancellation);
        terminal.Print(OptionNames.ToFlags(Describe(parsed, metrics, ranking)));
        if (report is null || cluster is { Rank: > 0 })
            return;

        report.Catalog = summary;
        report.Ranking = ranking;
        report.Title =
            $"Calibration of {ReportArgument.NameOf(path)}"
            + (modelPath is null ? "" : $" by {ReportArgument.NameOf(modelPath)}");
        if (pagePath is not null)
            report.Save(pagePath, parsed.GetValue(overwrite));
        if (figureFolder is not null)
            report.SaveFigures(figureFolder, parsed.GetValue(format), parsed.GetValue(overwrite));
    }

    private EvaluationOptions Options(ParseResult parsed, Cluster? cluster)
    {
        UncleCalibrateOptions selected = selection.Options(parsed);
        bool setsSplits = (parsed.GetResult("--validation-start") ?? parsed.GetResult("--test-start")) is not null;
        var options = new EvaluationOptions
        {
            Splits = setsSplits ? selected.Splits : null,
            Cuts = selected.Cuts,
            VariabilityFilter = selected.VariabilityFilter,
            ClassicThresholds = selected.ClassicThresholds,
            MagnitudeBinWidth = parsed.GetValue(binWidth),
            Tolerance = parsed.GetValue(tolerance),
            MaxVariableFraction = parsed.GetValue(maxVariables),
            Strict = parsed.GetValue(strict),
            Cluster = cluster,
        };
        if (parsed.GetResult(split) is not null)
            options.Split = parsed.GetValue(split);
        return options;
    }

    private string Describe(ParseResult parsed, CalibrationMetrics metrics, ModelRanking? ranking)
    {
        if (parsed.GetValue(json))
            return ranking?.ToJson() ?? metrics.ToJson();
        bool printsTables = parsed.GetValue(tables) || parsed.GetValue(everyCell);
        string text = printsTables ? metrics.ToTable(parsed.GetValue(everyCell)) : metrics.ToSummary();
        return ranking is null ? text : $"{ranking}\n\nWith '{ranking.Best.Name}':\n{text}";
    }

    /// <summary>The image that the models are for, or null if none of them says.</summary>
    private static ImageKind? ImageOf(Dictionary<string, ITransformer> models)
    {
        var fileByImage = new Dictionary<ImageKind, string>();
        foreach ((string file, ITransformer model) in models)
        {
            if (ModelFile.ImageOf(model) is { } image)
                fileByImage[image] = file;
        }
        if (fileByImage.Count > 1)
        {
            throw new UncleValException(
                $"'{fileByImage[ImageKind.Direct]}' is for direct flux and '{fileByImage[ImageKind.Difference]}' for "
                    + "difference flux, so they cannot be ranked. Evaluate each by itself."
            );
        }
        return fileByImage.Count == 0 ? null : fileByImage.Keys.Single();
    }
}
