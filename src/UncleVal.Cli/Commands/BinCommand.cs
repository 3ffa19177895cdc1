using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Stages;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval bin</c>.</summary>
internal sealed class BinCommand
{
    private readonly Option<double> days = new("--days")
    {
        Description = "The length of a bin. With 1, a bin is one night at the observatory.",
        HelpName = "D",
        Required = true,
    };
    private readonly Option<string> model = new("--model")
    {
        Description = "A model from 'detrend --save-model'. Without one, the noise is learned from the catalog.",
        HelpName = "MODEL",
    };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an existing table." };
    private readonly TableArgument output;
    private readonly NoiseArguments noise;
    private readonly CatalogArguments catalog;

    private BinCommand(Command command)
    {
        output = new TableArgument(command, "each object, band and bin");
        foreach (Option option in (Option[])[days, model, overwrite])
            command.Add(option);
        noise = new NoiseArguments(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("bin", "Average light curves by night, month or year, with errors that are right.");
        var bin = new BinCommand(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => bin.Run(parsed, cluster)));
        return command;
    }

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string tablePath = output.Path(parsed);
        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        CatalogOptions reading = catalog.Options(parsed);
        ITransformer? given = parsed.GetValue(model) is { } zip ? ModelFile.LoadPipeline(ml, zip, reading.Image) : null;
        reading = given is null ? reading : reading.ForModel(given);
        IDataView Load(Cluster? ranks)
        {
            IDataView curves = ml.Data.LoadLightCurves(path, reading with { Cluster = ranks });
            foreach (
                ModelMismatch mismatch in given is null || ranks is not null ? [] : ml.FindMismatches(curves, given)
            )
            {
                terminal.Warn(mismatch.Message);
            }
            return given?.Transform(curves) ?? curves;
        }

        // A calibration knows nothing of slow noise, so that is learned from the catalog, on top of its errors.
        IDataView share = Load(cluster);
        DetrendOptions options = noise.Options(parsed, terminal, cluster);
        if (share.Schema.GetColumnOrNull(LightCurveColumns.CorrectedFluxErr) is not null)
            options.InputColumns = new InputColumnNames { FluxErr = LightCurveColumns.CorrectedFluxErr };
        if (given is not null && ModelFile.Detrends(given) && noise.AreGiven(parsed))
            throw new ArgumentException("The model has its noise already. Leave out --keep-errors and --conditions.");
        ITransformer binning = ml.Transforms.BinLightCurves(parsed.GetValue(days), options).Fit(share);
        if (cluster is { Rank: > 0 })
            return;

        IEnumerable<ITransformer> stages = [.. given?.Stages() ?? [], .. binning.Stages()];
        if (stages.OfType<DetrendTransformer>().LastOrDefault()?.Summary is { } summary)
        {
            terminal.Print(DetrendText.NoiseBudget(summary));
            if (summary.ByBrightness.Any(part => double.IsNaN(part.WhiteNoise)))
            {
                terminal.Warn(
                    "The model is from an earlier UncleVal, and takes all noise as white. Leave out --model."
                );
            }
        }

        terminal.Report(new WorkProgress("Binning", 0, 0));
        long rows = ml.Data.SaveBins(
            binning.Transform(cluster is null ? share : Load(ranks: null)),
            tablePath,
            parsed.GetValue(overwrite),
            TableArgument.Provenance(parsed, path, parsed.GetValue(model)),
            terminal.Cancellation
        );
        terminal.Print($"Wrote {rows:N0} means to '{tablePath}'.");
    }
}
