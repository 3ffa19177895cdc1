using System.CommandLine;
using System.Globalization;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Cli.Text;
using UncleVal.Storage;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval train</c>.</summary>
internal sealed class TrainCommand
{
    private readonly Option<string> output = new("--out")
    {
        Description = "The model to write.",
        HelpName = "MODEL.zip",
        Required = true,
    };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an existing model." };
    private readonly Option<int> seed = new("--seed")
    {
        Description = "The random seed. The default is 0.",
        HelpName = "N",
    };
    private readonly Option<bool> resume = new("--resume")
    {
        Description = "Continue a stopped run from its checkpoint. Repeat its options.",
    };
    private readonly Option<string> checkpoint = Text(
        "--checkpoint",
        "FILE",
        "A checkpoint to keep. The default is MODEL.zip.checkpoint, until the run ends."
    );
    private readonly Option<string> warmStart = Text("--warm-start", "MODEL.zip", "A model to start from.");
    private readonly Option<string> validation = Text(
        "--validation-set",
        "CATALOG",
        "A catalog to validate on. All of CATALOG then trains."
    );
    private readonly Option<string> tensorBoard = Text("--tensorboard", "DIR", "A folder for TensorBoard event files.");
    private readonly Option<string> device = Text(
        "--device",
        "cpu|cuda|cuda:N",
        "Where to train. CUDA needs a build with a CUDA libtorch."
    );
    private readonly Option<bool> fallback = new("--fallback-to-cpu")
    {
        Description = "Train on the CPU if the CUDA device is absent.",
    };
    private readonly CatalogArguments catalog;
    private readonly SelectionArguments selection;
    private readonly OptionSetters recipe;

    private TrainCommand(Command command)
    {
        foreach (
            Option option in (Option[])
                [output, overwrite, seed, resume, checkpoint, warmStart, validation, tensorBoard, device, fallback]
        )
        {
            command.Add(option);
        }

        recipe = RecipeArguments.AddTo(command);
        selection = new SelectionArguments(command);
        catalog = new CatalogArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("train", "Learn a catalog's error model from its constant stars.");
        var train = new TrainCommand(command);
        command.SetAction(parsed =>
        {
            bool finished = true;
            ClusterJob.Run(parsed, cluster => finished = train.Run(parsed, cluster));
            if (!finished)
                throw new OperationCanceledException();
        });
        return command;
    }

    private static Option<string> Text(string name, string help, string description) =>
        new(name) { HelpName = help, Description = description };

    private static int? GpuOf(string? device) =>
        device?.ToLowerInvariant().Split(':') switch
        {
            null or ["cpu"] => null,
            ["cuda"] => 0,
            ["cuda", string number]
                when int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int id) => id,
            _ => throw new ArgumentException($"--device takes cpu, cuda or cuda:N, not '{device}'."),
        };

    private static bool IsInterruptedModel(MLContext ml, string path)
    {
        try
        {
            return ModelFile.Load(ml, path).Calibration
                is UncleCalibrateTransformer { Summary.End: TrainingEnd.Interrupted };
        }
        catch (UncleValException)
        {
            return false;
        }
    }

    private string NextSteps(ParseResult parsed, string modelPath)
    {
        string arguments = string.Join(
            ' ',
            catalog.Repeat(parsed).Concat(["--model", modelPath]).Select(ShellWords.Quote)
        );
        string scored = File.Exists(catalog.Path(parsed)) ? "scored.parquet" : "scored";
        return $"""
            Next, evaluate it, and correct the errors:
              uncleval evaluate {arguments}
              uncleval score {arguments} --out {scored}
            """;
    }

    /// <summary>False if the run was interrupted.</summary>
    private bool Run(ParseResult parsed, Cluster? cluster)
    {
        using var terminal = new Terminal(parsed);
        MLContext ml = terminal.CreateContext(parsed.GetValue(seed));
        ml.GpuDeviceId = GpuOf(parsed.GetValue(device));
        ml.FallbackToCpu = parsed.GetValue(fallback);
        bool isFirst = cluster is not { Rank: > 0 };
        bool keepsCheckpoint = parsed.GetValue(checkpoint) is not null;
        string path = parsed.GetRequiredValue(output);
        string checkpointPath = parsed.GetValue(checkpoint) ?? path + ".checkpoint";

        UncleCalibrateOptions options = recipe.Apply(parsed, selection.Options(parsed)) with
        {
            WarmStart = parsed.GetValue(warmStart) is { } start ? ModelFile.Load(ml, start).Trained(start) : null,
            CheckpointPath = checkpointPath,
            Resume = parsed.GetValue(resume),
            TensorBoardDirectory = parsed.GetValue(tensorBoard),
            Description = catalog.Path(parsed),
            Cluster = cluster,
            Progress = isFirst ? terminal : null,
            CancellationToken = terminal.Cancellation,
        };
        CatalogOptions reading = catalog.Options(parsed);
        if (options.WarmStart is not null)
            reading = reading.ForModel(options.WarmStart);
        reading.Cluster = cluster;

        if (isFirst)
            ModelFile.CheckZipName(path, terminal);

        // This refuses bad options before any catalog is opened.
        ml.Transforms.UncleCalibrate(options);
        if (!keepsCheckpoint)
            Outputs.RequireApart(parsed, checkpointPath);
        bool hadCheckpoint = File.Exists(checkpointPath);
        bool replaces = parsed.GetValue(overwrite) || (options.Resume && IsInterruptedModel(ml, path));
        AtomicFile.RequireFree(path, replaces);
        if (isFirst && hadCheckpoint != options.Resume)
        {
            terminal.Warn(
                options.Resume
                    ? $"There is no checkpoint '{checkpointPath}', so training starts from the beginning."
                    : "Training starts from the beginning. "
                        + $"To continue from '{checkpointPath}' instead, stop now and add --resume."
            );
        }

        IDataView curves = ml.Data.LoadLightCurves(options.Description, reading);
        options.ValidationSet = parsed.GetValue(validation) is { } other
            ? ml.Data.LoadLightCurves(other, reading)
            : null;
        UncleCalibrateTransformer model;
        try
        {
            model = ml.Transforms.UncleCalibrate(options).Fit(curves);
        }
        catch (UncleValException) when (isFirst && !keepsCheckpoint && !hadCheckpoint && File.Exists(checkpointPath))
        {
            // An earlier run's checkpoint stays: the mistake may be in this command.
            File.Delete(checkpointPath);
            throw;
        }

        bool finished = model.Summary.End != TrainingEnd.Interrupted;
        ITransformer? search = finished ? SavedSearch.Learn(ml, model, curves, cluster) : null;
        if (isFirst)
        {
            SavedSearch.Save(ml, model, search, curves.Schema, path, replaces);
            if (finished && !keepsCheckpoint)
                File.Delete(checkpointPath);
            terminal.Print(ModelText.Short(model));
            terminal.Print("");
            if (finished && model.Summary.Warnings.Count > 0)
                terminal.Print("Read the warnings above before you rely on these figures.");
            terminal.Print(
                finished
                    ? $"Wrote '{path}'. {NextSteps(parsed, path)}"
                    : $"Wrote the best model so far to '{path}'. Repeat the command with --resume to continue."
            );
        }
        return finished;
    }
}
