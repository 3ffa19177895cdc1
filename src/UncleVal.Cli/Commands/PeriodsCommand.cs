using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval periods</c>.</summary>
internal sealed class PeriodsCommand
{
    /// <summary>The periods that are printed. The table has the rest.</summary>
    private const int ShownPeriods = 10;

    private readonly Option<string> model = new("--model")
    {
        Description = "A model that gives the errors. Without one, the catalog is detrended and calibrated first.",
        HelpName = "MODEL",
    };
    private readonly Option<double?> minPeriod = new("--min-period")
    {
        Description = "The shortest period. The default is an hour, or less for a short curve of fast cadence.",
        HelpName = "DAYS",
    };
    private readonly Option<double?> maxPeriod = new("--max-period")
    {
        Description = "The longest period. The default is half of each curve's span.",
        HelpName = "DAYS",
    };
    private readonly Option<bool?> correctTimes = new("--correct-times")
    {
        Description = "Whether to correct the times to the barycentre. By default the survey's convention decides.",
        HelpName = "true|false",
        Arity = ArgumentArity.ExactlyOne,
    };
    private readonly Option<double?> joinRadius = VariablesCommand.JoinRadius();
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace an existing table or report.",
    };
    private readonly TableArgument output;
    private readonly NoiseArguments noise;
    private readonly ReportArgument report;
    private readonly CatalogArguments catalog;

    private PeriodsCommand(Command command)
    {
        output = new TableArgument(command, "each object");
        foreach (Option option in (Option[])[model, minPeriod, maxPeriod, correctTimes, joinRadius, overwrite])
            command.Add(option);
        noise = new NoiseArguments(command);
        report = new ReportArgument(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("periods", "Find each object's period, and say how far to believe it.");
        var periods = new PeriodsCommand(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => periods.Run(parsed, cluster)));
        return command;
    }

    private static string Describe(PeriodTable table)
    {
        string text = string.Join(Environment.NewLine, table.Describe());
        IEnumerable<string[]> rows = table
            .Objects.Take(Math.Min(table.Found, ShownPeriods))
            .Select(row =>
                new[] { row.ObjectId, $"{row.Period:G8}", $"{row.PeriodErr:G2}", $"{row.Confidence:F2}", row.Shape }
            );
        string[] headings = ["objectId", "period", "error", "confidence", "shape"];
        return table.Found == 0
            ? text
            : string.Join(Environment.NewLine, text, "", TextTable.Of([headings, .. rows]), "");
    }

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string tablePath = output.Path(parsed);
        string? modelPath = parsed.GetValue(model);
        bool isFirst = cluster is not { Rank: > 0 };
        CatalogOptions reading = catalog.Options(parsed);
        if (modelPath is not null && noise.AreGiven(parsed))
            throw new ArgumentException("The model has its noise already. Leave out --keep-errors and --conditions.");

        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        ITransformer? pipeline = modelPath is null ? null : ModelFile.LoadPipeline(ml, modelPath, reading.Image);
        reading = pipeline is null ? reading : reading.ForModel(pipeline);
        reading.Cluster = cluster;
        reading.KeepsEmptyObjects = true;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        if (noise.AreGiven(parsed))
            pipeline = ml.Transforms.Detrend(noise.Options(parsed, terminal, cluster)).Fit(curves);
        var options = new PeriodSearchOptions
        {
            MinPeriod = parsed.GetValue(minPeriod),
            MaxPeriod = parsed.GetValue(maxPeriod),
            CorrectTimes = parsed.GetValue(correctTimes),
            JoinRadiusArcsec = parsed.GetValue(joinRadius),
            Cluster = cluster,
        };
        IProgress<WorkProgress>? progress = isFirst ? terminal : null;
        PeriodTable table = ml.FindPeriods(curves, pipeline, options, progress, terminal.Cancellation);
        if (isFirst)
        {
            table.Save(tablePath, parsed.GetValue(overwrite), TableArgument.Provenance(parsed, path, modelPath));
            terminal.Print(Describe(table));
            terminal.Print($"Wrote '{tablePath}'.");
        }
        if (report.Path(parsed) is not { } pagePath)
            return;

        PeriodsReport page = ml.ReportPeriods(table, progress, terminal.Cancellation);
        if (!isFirst)
            return;
        page.Title = $"Periods in {ReportArgument.NameOf(path)}";
        page.Save(pagePath, parsed.GetValue(overwrite));
        terminal.Print($"Wrote '{pagePath}'.");
    }
}
