using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval detrend</c>.</summary>
internal sealed class DetrendCommand
{
    private readonly Option<string> saveModel = new("--save-model")
    {
        Description = "Also save the fitted terms, for score, bin, evaluate or variables to apply with --model.",
        HelpName = "MODEL.zip",
    };
    private readonly NoiseArguments noise;
    private readonly CopyArguments copy;
    private readonly ReportArgument report;
    private readonly CatalogArguments catalog;

    private DetrendCommand(Command command)
    {
        copy = new CopyArguments(command, detrends: true);
        report = new ReportArgument(command);
        command.Add(saveModel);
        noise = new NoiseArguments(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("detrend", "Write a copy of a catalog without the trends that its stars share.");
        var detrend = new DetrendCommand(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => detrend.Run(parsed, cluster)));
        return command;
    }

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string? modelPath = parsed.GetValue(saveModel);
        bool isFirst = cluster is not { Rank: > 0 };
        bool replaces = parsed.GetValue<bool>("--overwrite") || parsed.GetValue<bool>("--resume");
        copy.RequireFree(parsed, cluster);

        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        CatalogOptions reading = catalog.Options(parsed);
        reading.Cluster = cluster;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        DetrendOptions options = noise.Options(parsed, terminal, cluster);
        DetrendTransformer model = ml.Transforms.Detrend(options).Fit(curves);

        terminal.Print(DetrendText.Of(model.Summary));
        copy.Write(parsed, terminal, ml, model, path, reading);
        ITransformer? search = modelPath is null ? null : SavedSearch.Learn(ml, model, curves, cluster);
        if (modelPath is not null && isFirst)
            SavedSearch.Save(ml, model, search, curves.Schema, modelPath, replaces);
        if (report.Path(parsed) is not { } pagePath)
            return;

        DetrendReport page = ml.ReportDetrending(curves, model, cluster, options.Progress, terminal.Cancellation);
        if (!isFirst)
            return;
        page.Title = $"Detrending of {ReportArgument.NameOf(path)}";
        page.Save(pagePath, replaces);
        terminal.Print($"Wrote '{pagePath}'.");
    }
}
