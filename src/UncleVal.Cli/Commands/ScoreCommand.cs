using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Storage;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval score</c>.</summary>
internal static class ScoreCommand
{
    public static Command Create()
    {
        var models = new Option<string[]>("--model")
        {
            Description = "The model. Give it twice to correct the direct and the difference flux in one pass.",
            HelpName = "MODEL.zip|MODEL.onnx",
            Required = true,
        };

        // Scoring corrects variables too. The option is taken so that one set of reading options serves every command.
        var filter = new Option<VariabilityFilter>("--variability-filter") { Hidden = true };

        var command = new Command("score", "Write a copy of a catalog with corrected errors.") { models, filter };
        var copy = new CopyArguments(command, detrends: false);
        var catalog = new CatalogArguments(command);
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster =>
            {
                CatalogOptions reading = catalog.Options(parsed);
                reading.Cluster = cluster;
                using var terminal = new Terminal(parsed);
                MLContext ml = terminal.CreateContext();
                ITransformer model = Load(ml, parsed.GetRequiredValue(models), reading.Image);
                copy.Write(parsed, terminal, ml, model, catalog.Path(parsed), reading);
            }));
        return command;
    }

    private static ITransformer Load(MLContext ml, string[] paths, ImageKind? image)
    {
        if (paths is [string only])
            return ModelFile.LoadPipeline(ml, only, image);
        if (image is not null)
            throw new ArgumentException("Each of several models reads its own image, so leave out --image.");

        var pipelines = new List<ITransformer>();
        var pathByImage = new Dictionary<(ImageKind Image, bool Detrends), string>();
        foreach (string path in paths)
        {
            ITransformer pipeline = ModelFile.LoadPipeline(ml, path, image);

            // A detrending and a calibration of one image write different columns.
            bool detrends = ModelFile.Detrends(pipeline);
            if (ModelFile.ImageOf(pipeline) is { } own && !pathByImage.TryAdd((own, detrends), path))
            {
                throw new ArgumentException(
                    $"'{pathByImage[(own, detrends)]}' and '{path}' are both for {own.ToString().ToLowerInvariant()} "
                        + "flux. "
                        + "Give one model for each image, or score twice with another --suffix."
                );
            }
            pipelines.Add(pipeline);
        }
        return new TransformerChain<ITransformer>([.. pipelines]);
    }
}

/// <summary>
/// The options of a command that writes a copy of a catalog with new columns, and the writing itself.
/// </summary>
internal sealed class CopyArguments
{
    private readonly Option<string> output = new("--out")
    {
        Description = "For one input file, a .parquet or .csv file. Otherwise a new or empty folder.",
        HelpName = "PATH",
        Required = true,
    };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an earlier output." };
    private readonly Option<bool> resume = new("--resume")
    {
        Description = "Keep the files that an interrupted run finished.",
    };
    private readonly Option<string> suffix = new("--suffix")
    {
        Description = "What is appended to a column's name to name the new one.",
        HelpName = "TEXT",
    };
    private readonly Option<bool> replace = new("--replace")
    {
        Description = "Replace, in the copy, input columns that have the new columns' names.",
    };
    private readonly Option<int?> threads = new("--threads")
    {
        Description = "The threads in each process, by default one a core.",
        HelpName = "N",
    };
    private readonly Option<bool> strict = ModelFile.StrictOption();
    private readonly bool detrends;

    /// <summary>Adds the options to a command, which writes either detrended or corrected columns.</summary>
    public CopyArguments(Command command, bool detrends)
    {
        this.detrends = detrends;
        suffix.DefaultValueFactory = _ => detrends ? "_detrended" : new ScoringOptions().Suffix;
        foreach (Option option in (Option[])[output, overwrite, resume, suffix, replace, threads])
            command.Add(option);
        if (!detrends)
            command.Add(strict);
    }

    /// <summary>The value of --out.</summary>
    public string Path(ParseResult parsed) => parsed.GetRequiredValue(output);

    /// <summary>Refuses a folder that is taken, for a command that has a model to fit before it writes.</summary>
    public void RequireFree(ParseResult parsed, Cluster? cluster)
    {
        // Rank 0 may already be writing when another rank comes to look.
        if (cluster is { Rank: > 0 } || parsed.GetValue(overwrite) || parsed.GetValue(resume))
            return;
        string path = Path(parsed);
        bool IsFinished(string entry) => !entry.EndsWith(AtomicFile.TemporarySuffix, StringComparison.Ordinal);
        if (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any(IsFinished))
        {
            throw new UncleValException(
                $"'{path}' already exists. Choose another name, replace it with --overwrite, or carry on with --resume."
            );
        }
    }

    /// <summary>Writes the copy, and prints what was written.</summary>
    public ScoringSummary Write(
        ParseResult parsed,
        Terminal terminal,
        MLContext ml,
        ITransformer model,
        string input,
        CatalogOptions reading
    )
    {
        ScoringSummary summary = ml.ScoreCatalog(
            model,
            input,
            Path(parsed),
            Options(parsed, reading),
            reading.Cluster is { Rank: > 0 } ? null : terminal,
            terminal.Cancellation
        );
        Print(terminal, summary, Path(parsed), ModelFile.Detrends(model));
        return summary;
    }

    private ScoringOptions Options(ParseResult parsed, CatalogOptions reading) =>
        new()
        {
            Catalog = reading,
            Overwrite = parsed.GetValue(overwrite),
            Resume = parsed.GetValue(resume),
            Suffix = parsed.GetRequiredValue(suffix),
            ReplaceColumns = parsed.GetValue(replace),
            Strict = !detrends && parsed.GetValue(strict),
            Threads = parsed.GetValue(threads),
        };

    private static void Print(Terminal terminal, ScoringSummary summary, string path, bool detrends)
    {
        void PrintIfAny(long count, string text)
        {
            if (count > 0)
                terminal.Print($"  {count:N0} {text}");
        }

        string done = detrends ? "Detrended" : "Corrected";
        string columns = string.Join(", ", summary.Columns);
        terminal.Print(
            $"{done} {summary.Corrected:N0} of {summary.Measurements:N0} measurements, and wrote '{path}' with "
                + $"{columns}."
        );
        PrintIfAny(
            summary.Measurements - summary.Corrected,
            "have no finite flux, positive error or known band, or were not selected. "
                + (detrends ? "They are null." : "They are null and flagged.")
        );
        PrintIfAny(summary.OutOfRange, "are flagged because u is outside [0.1, 50].");
        PrintIfAny(summary.Filled, "had a missing feature value, which was filled in from training statistics.");
        PrintIfAny(
            summary.UnknownVisits,
            detrends
                ? "are on visits that the model does not know, and keep their trends. "
                    + $"It knew those of {summary.Corrected - summary.UnknownVisits:N0}."
                : "are on visits that the model has no scale for, and got its general value."
        );
        PrintIfAny(
            summary.FilesResumed,
            $"of {summary.FilesResumed + summary.FilesScored:N0} files were finished by an earlier run, and are not "
                + "counted here."
        );
    }
}
