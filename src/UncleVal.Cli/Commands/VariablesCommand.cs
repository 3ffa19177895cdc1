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
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace an existing table or report.",
    };
    private readonly TableArgument output;
    private readonly ReportArgument report;
    private readonly CatalogArguments catalog;

    private VariablesCommand(Command command)
    {
        output = new TableArgument(command, "each object");
        foreach (Option option in (Option[])[model, falseDiscoveryRate, overwrite])
            command.Add(option);
        report = new ReportArgument(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("variables", "List a catalog's objects by how surely they vary.");
        var variables = new VariablesCommand(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster => variables.Run(parsed, cluster)));
        return command;
    }

    /// <summary>The counts, and the strongest candidates.</summary>
    public static string Describe(VariableTable table)
    {
        int untested = table.Objects.Count - table.Tested;
        string text =
            $"{table.Found:N0} of {table.Tested:N0} tested objects vary. At a false discovery rate of "
            + $"{table.FalseDiscoveryRate:0.##%}, about {table.ExpectedFalse:0.#} of them are expected to be false."
            + (
                untested > 0
                    ? $"{Environment.NewLine}{untested:N0} more have too few measurements, and are listed as untested."
                    : ""
            );
        if (table.Found == 0)
            return text;

        string[] headings = ["objectId", "significance", "magnitude", "amplitude", "evidence"];
        IEnumerable<string[]> rows = table.Objects.Take(Math.Min(table.Found, ShownCandidates)).Select(RowOf);
        return string.Join(Environment.NewLine, text, "", TextTable.Of([headings, .. rows]), "");
    }

    private static string[] RowOf(ObjectVariability row) =>
        [
            row.ObjectId,
            $"{row.Significance:F1}σ",
            double.IsFinite(row.MeanMagnitude) ? $"{row.MeanMagnitude:F2}" : "-",
            double.IsFinite(row.Amplitude) ? $"{(row.IsUpperLimit ? "<" : "")}{row.Amplitude:F3}" : "-",
            row.EvidenceText,
        ];

    private void Run(ParseResult parsed, Cluster? cluster)
    {
        string path = catalog.Path(parsed);
        string tablePath = output.Path(parsed);
        bool isFirst = cluster is not { Rank: > 0 };
        CatalogOptions reading = catalog.Options(parsed);

        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext();
        ITransformer? pipeline = parsed.GetValue(model) is { } zip
            ? ModelFile.LoadPipeline(ml, zip, reading.Image)
            : null;
        reading = pipeline is null ? reading : reading.ForModel(pipeline);
        reading.Cluster = cluster;
        IDataView curves = ml.Data.LoadLightCurves(path, reading);
        var options = new VariableSearchOptions
        {
            FalseDiscoveryRate = parsed.GetValue(falseDiscoveryRate),
            AllObjects = ml.Data.LoadLightCurves(path, reading with { Flags = [] }),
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
