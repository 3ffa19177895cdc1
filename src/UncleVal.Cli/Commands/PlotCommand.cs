using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval plot</c>.</summary>
internal sealed class PlotCommand
{
    private readonly Option<string> objectId = new("--object")
    {
        Description = "The id of the object to draw.",
        HelpName = "ID",
        Required = true,
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "The figure to write.",
        HelpName = "FILE.png|FILE.svg",
        Required = true,
    };
    private readonly Option<string> model = new("--model")
    {
        Description = "A model to apply. Without one, the catalog is detrended first.",
        HelpName = "MODEL",
    };
    private readonly Option<bool> raw = new("--raw") { Description = "Draw the values as the catalog reports them." };
    private readonly Option<bool> fold = new("--fold") { Description = "Also find the period, and draw the fold." };
    private readonly Option<double?> period = new("--period")
    {
        Description = "Also draw the fold at this period.",
        HelpName = "DAYS",
    };
    private readonly Option<double?> joinRadius = VariablesCommand.JoinRadius();
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an existing figure." };
    private readonly CatalogArguments catalog;

    private PlotCommand(Command command)
    {
        foreach (Option option in (Option[])[objectId, output, model, raw, fold, period, joinRadius, overwrite])
            command.Add(option);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("plot", "Draw one object's light curve, as PNG or SVG.");
        command.SetAction(new PlotCommand(command).Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        Outputs.RequireFree(parsed);
        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        CatalogOptions reading = catalog.Options(parsed);
        var options = new PlotOptions
        {
            Model = parsed.GetValue(model) is { } zip ? ModelFile.LoadPipeline(ml, zip, reading.Image) : null,
            Raw = parsed.GetValue(raw),
            Fold = parsed.GetValue(fold),
            Period = parsed.GetValue(period),
            JoinRadiusArcsec = parsed.GetValue(joinRadius),
            Overwrite = parsed.GetValue(overwrite),
        };
        reading = options.Model is null ? reading : reading.ForModel(options.Model);
        IDataView curves = ml.Data.LoadLightCurves(catalog.Path(parsed), reading);
        string path = parsed.GetRequiredValue(output);
        ml.PlotLightCurve(curves, parsed.GetRequiredValue(objectId), path, options, terminal, terminal.Cancellation);
        terminal.Print($"Wrote '{path}'.");
    }
}
