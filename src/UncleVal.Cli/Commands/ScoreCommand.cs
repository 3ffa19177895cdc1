using System.CommandLine;
using Microsoft.ML;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval score</c>.</summary>
internal static class ScoreCommand
{
    public static Command Create()
    {
        var model = new Option<string>("--model")
        {
            Description = "The model.",
            HelpName = "MODEL.zip|MODEL.onnx",
            Required = true,
        };
        var output = new Option<string>("--out")
        {
            Description = "For one input file, a .parquet or .csv file. Otherwise a new or empty folder.",
            HelpName = "PATH",
            Required = true,
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an earlier output." };
        var resume = new Option<bool>("--resume") { Description = "Keep the files that an interrupted run finished." };
        var suffix = new Option<string>("--suffix")
        {
            Description = "What is appended to the error column's name to name the corrected one.",
            HelpName = "TEXT",
            DefaultValueFactory = _ => new ScoringOptions().Suffix,
        };
        var replace = new Option<bool>("--replace")
        {
            Description = "Replace, in the copy, input columns that have the new columns' names.",
        };
        var threads = new Option<int?>("--threads")
        {
            Description = "The threads in each process, by default one a core.",
            HelpName = "N",
        };

        // Scoring corrects variables too. The option is taken so that one set of reading options serves every command.
        var filter = new Option<VariabilityFilter>("--variability-filter") { Hidden = true };

        var command = new Command("score", "Write a copy of a catalog with corrected errors.")
        {
            model,
            output,
            overwrite,
            resume,
            suffix,
            replace,
            threads,
            filter,
        };
        var catalog = new CatalogArguments(command);
        command.SetAction(parsed =>
            ClusterJob.Run(cluster =>
            {
                var options = new ScoringOptions
                {
                    Catalog = catalog.Options(parsed),
                    Overwrite = parsed.GetValue(overwrite),
                    Resume = parsed.GetValue(resume),
                    Suffix = parsed.GetRequiredValue(suffix),
                    ReplaceColumns = parsed.GetValue(replace),
                    Threads = parsed.GetValue(threads),
                };
                options.Catalog.Cluster = cluster;

                using var terminal = new Terminal();
                MLContext ml = terminal.CreateContext();
                ITransformer pipeline = ModelFile
                    .Load(ml, parsed.GetRequiredValue(model), options.Catalog.Image)
                    .Pipeline;
                string path = parsed.GetRequiredValue(output);
                ScoringSummary summary = ml.ScoreCatalog(
                    pipeline,
                    catalog.Path(parsed),
                    path,
                    options,
                    cluster is { Rank: > 0 } ? null : terminal,
                    terminal.Cancellation
                );
                Print(terminal, summary, path);
            })
        );
        return command;
    }

    private static void Print(Terminal terminal, ScoringSummary summary, string path)
    {
        void PrintIfAny(long count, string text)
        {
            if (count > 0)
                terminal.Print($"  {count:N0} {text}");
        }

        string columns = string.Join(", ", summary.Columns);
        terminal.Print(
            $"Corrected {summary.Corrected:N0} of {summary.Measurements:N0} measurements, and wrote '{path}' with "
                + $"{columns}."
        );
        PrintIfAny(
            summary.Measurements - summary.Corrected,
            "have no finite flux, positive error or known band, or were not selected. They are null and flagged."
        );
        PrintIfAny(summary.OutOfRange, "are flagged because u is outside [0.1, 50].");
        PrintIfAny(summary.Filled, "had a missing feature value, which was filled in from training statistics.");
        PrintIfAny(
            summary.FilesResumed,
            $"of {summary.FilesResumed + summary.FilesScored:N0} files were finished by an earlier run, and are not "
                + "counted here."
        );
    }
}
