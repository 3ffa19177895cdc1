using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval variables</c>.</summary>
internal sealed class VariablesCommand
{
    /// <summary>The candidates that are printed. The table has the rest.</summary>
    private const int ShownCandidates = 10;

    private readonly Option<string> model = new("--model")
    {
        Description = "A model that gives the errors. Without one, the catalog is detrended and calibrated first.",
        HelpName = "MODEL",
    };
    private readonly Option<double> falseDiscoveryRate = new("--false-discovery-rate")
    {
        Description = "The share of the listed variables that may be expected to be false.",
        HelpName = "Q",
        DefaultValueFactory = _ => new VariableSearchOptions().FalseDiscoveryRate,
    };
    private readonly Option<double?> joinRadius = JoinRadius();
    private readonly Option<bool> noPeriods = new("--no-periods")
    {
        Description = "Do not search the candidates for periods, which takes most of the time.",
    };
    private readonly Option<string> saveModel = new("--save-model")
    {
        Description = "Also save the noise and the null distributions, to judge single objects with --model.",
        HelpName = "MODEL.zip",
    };
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace an existing table, report or model.",
    };
    private readonly TableArgument output;
    private readonly ReportArgument report;
    private readonly NoiseArguments noise;
    private readonly CatalogArguments catalog;

    private VariablesCommand(Command command)
    {
        output = new TableArgument(command, "each object");
        foreach (Option option in (Option[])[model, falseDiscoveryRate, joinRadius, noPeriods, saveModel, overwrite])
            command.Add(option);
        report = new ReportArgument(command);
        noise = new NoiseArguments(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("variables", "List a catalog's objects by how surely they vary.");
        var variables = new VariablesCommand(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => variables.Run(parsed, cluster)));
        return command;
    }

    /// <summary>The option --join-radius, for any command that takes objects whole.</summary>
    public static Option<double?> JoinRadius() =>
        new("--join-radius")
        {
            Description = "Take ids that lie this close as one object. The default is 1.5 for ZTF, and else 0: none.",
            HelpName = "ARCSEC",
        };

    /// <summary>The counts, and the strongest clean candidates.</summary>
    public static string Describe(VariableTable table)
    {
        string text = string.Join(Environment.NewLine, table.Describe());
        string[][] rows =
        [
            .. table.Objects.Take(table.Found).Where(row => !row.IsSuspect).Take(ShownCandidates).Select(RowOf),
        ];
        if (rows.Length == 0)
            return text;
        string[] headings = ["objectId", "significance", "magnitude", "amplitude", "kind"];
        return string.Join(
            Environment.NewLine,
            text,
            "",
            "The strongest clean candidates:",
            TextTable.Of([headings, .. rows]),
            ""
        );
    }

    private static string[] RowOf(ObjectVariability row) =>
        [
            row.ObjectId,
            $"{row.Significance:F1}σ",
            double.IsFinite(row.MeanMagnitude) ? $"{row.MeanMagnitude:F2}" : "-",
            double.IsFinite(row.Amplitude) ? $"{(row.IsUpperLimit ? "<" : "")}{row.Amplitude:F3}" : "-",
            row.Kind switch
            {
                VariabilityKind.Periodic => $"periodic, {row.Period:G6} d",
                _ when double.IsFinite(row.EventTime) => $"{row.KindText} at MJD {row.EventTime:F1}",
                _ => row.KindText,
            },
        ];

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string tablePath = output.Path(parsed);
        bool isFirst = cluster is not { Rank: > 0 };
        CatalogOptions reading = catalog.Options(parsed);
        if (parsed.GetValue(model) is not null && noise.AreGiven(parsed))
            throw new ArgumentException("--conditions and --keep-errors say how to fit a model. Give them or --model.");

        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        ITransformer? pipeline = parsed.GetValue(model) is { } zip
            ? SavedSearch.AppendTo(ModelFile.LoadPipeline(ml, zip, reading.Image), ml, zip)
            : null;
        reading = pipeline is null ? reading : reading.ForModel(pipeline);
        reading.Cluster = cluster;
        reading.KeepsEmptyObjects = true;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        var options = new VariableSearchOptions
        {
            FalseDiscoveryRate = parsed.GetValue(falseDiscoveryRate),
            Detrending = noise.Options(parsed, terminal, cluster),
            FindsPeriods = !parsed.GetValue(noPeriods),
            JoinRadiusArcsec = parsed.GetValue(joinRadius),
            Cluster = cluster,
        };
        IProgress<WorkProgress>? progress = isFirst ? terminal : null;
        VariableTable table = ml.FindVariables(curves, pipeline, options, progress, terminal.Cancellation);
        if (isFirst)
        {
            table.Save(
                tablePath,
                parsed.GetValue(overwrite),
                TableArgument.Provenance(parsed, path, parsed.GetValue(model))
            );
            terminal.Print(Describe(table));
            terminal.Print($"Wrote '{tablePath}'.");
            if (parsed.GetValue(saveModel) is { } modelPath)
            {
                ModelFile.Save(ml, table.Model, curves.Schema, modelPath, parsed.GetValue(overwrite));
                terminal.Print($"Wrote '{modelPath}'.");
            }
        }
        if (report.Path(parsed) is not { } pagePath)
            return;

        VariablesReport page = ml.ReportVariables(table, cluster, progress, terminal.Cancellation);
        if (!isFirst)
            return;
        page.Title = $"Variable stars in {ReportArgument.NameOf(path)}";
        page.Save(pagePath, parsed.GetValue(overwrite));
        terminal.Print($"Wrote '{pagePath}'.");
    }
}
