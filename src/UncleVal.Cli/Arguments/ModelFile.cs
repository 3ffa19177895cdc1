using System.CommandLine;
using Microsoft.ML;
using UncleVal.Cli.Output;
using UncleVal.Stages;
using UncleVal.Storage;

namespace UncleVal.Cli.Arguments;

/// <summary>A model named on the command line.</summary>
/// <param name="Pipeline">All of its stages.</param>
/// <param name="Calibration">The last of them that corrects errors.</param>
internal sealed record ModelFile(ITransformer Pipeline, ErrorModelTransformer Calibration)
{
    /// <summary>The option of each command that applies a model to a catalog.</summary>
    public static Option<bool> StrictOption() =>
        new("--strict") { Description = "Stop, rather than warn, if the catalog is unlike the model's training data." };

    /// <summary>Loads a model as <see cref="LoadPipeline"/> does, and requires that it corrects errors.</summary>
    public static ModelFile Load(MLContext ml, string path, ImageKind? image = null)
    {
        ITransformer pipeline = LoadPipeline(ml, path, image);
        if (pipeline.Stages().OfType<ErrorModelTransformer>().LastOrDefault() is { } calibration)
            return new ModelFile(pipeline, calibration);
        string problem = Detrends(pipeline)
            ? "is a detrending, which works on whole light curves, and this needs a calibration"
            : "has no stage that corrects errors";
        throw new UncleValException($"The model '{path}' {problem}. Name a file that 'uncleval train' wrote.");
    }

    /// <summary>The image whose fluxes a model is for, or null if it does not say.</summary>
    public static ImageKind? ImageOf(ITransformer pipeline) => new CatalogOptions().ForModel(pipeline).Image;

    /// <summary>Only calibrations and detrendings are for an image.</summary>
    public static bool Detrends(ITransformer pipeline) =>
        pipeline.Stages().Any(stage => stage is not ErrorModelTransformer && ImageOf(stage) is not null);

    /// <summary>Loads a model zip of any name and any stages, or an ONNX file whose name ends in .onnx.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="path">The file.</param>
    /// <param name="image">The user's --image, for an ONNX file that does not record its own.</param>
    public static ITransformer LoadPipeline(MLContext ml, string path, ImageKind? image = null)
    {
        if (!File.Exists(path))
        {
            string problem = Directory.Exists(path) ? "is a folder" : "does not exist";
            string remedy = File.Exists(path + ".zip")
                ? $"Did you mean '{path}.zip'?"
                : "Name a file that 'uncleval train' wrote.";
            throw new UncleValException($"The model '{path}' {problem}. {remedy}");
        }

        return HasExtension(path, ".onnx") && !IsZip(path)
            ? ml.Model.LoadOnnxErrorModel(path, new OnnxModelOptions { Image = image })
            : LoadZip(ml, path, () => File.OpenRead(path));
    }

    /// <summary>Whether a path names a model rather than a catalog.</summary>
    public static bool IsModel(string path) =>
        HasExtension(path, ".zip") || HasExtension(path, ".onnx") || (!Path.HasExtension(path) && IsZip(path));

    /// <summary>
    /// Refuses a name under which a model zip would pass for something else, and warns of an odd one.
    /// </summary>
    public static void CheckZipName(string path, Terminal terminal)
    {
        if (HasExtension(path, ".onnx"))
        {
            string zip = Path.ChangeExtension(path, ".zip");
            throw new ArgumentException(
                $"Training writes a model zip, not ONNX. Use '--out {zip}', and then "
                    + $"'uncleval export {zip} --out {path}'."
            );
        }
        if (Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new UncleValException(
                $"'{path}' is a folder, and a model is one file. Use '--out {Path.Join(path, "model.zip")}'."
            );
        }
        if (!HasExtension(path, ".zip") && !string.IsNullOrWhiteSpace(path))
            terminal.Warn($"The model will be one zip file named '{path}'. The usual name would be '{path}.zip'.");
    }

    public bool HasOtherStages => Pipeline.Stages().Any(stage => stage != Calibration);

    /// <summary>The file appears only when it is complete.</summary>
    public static void Save(MLContext ml, ITransformer model, DataViewSchema schema, string path, bool overwrite) =>
        AtomicFile.Write(path, overwrite, stream => ml.Model.Save(model, schema, stream));

    /// <summary>The calibration, which must be one that UncleVal trained.</summary>
    /// <param name="path">The file's name, for the error.</param>
    public UncleCalibrateTransformer Trained(string path) =>
        Calibration as UncleCalibrateTransformer
        ?? throw new UncleValException($"'{path}' holds an ONNX model. Name a file that 'uncleval train' wrote.");

    private static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public static bool IsZip(string path)
    {
        // A pipe has no length, and must not be read from.
        ReadOnlySpan<byte> signature = "PK\u0003\u0004"u8;
        if (!File.Exists(path) || new FileInfo(path).Length < signature.Length)
            return false;
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[signature.Length];
        return stream.CanSeek && stream.Read(start) == start.Length && start.SequenceEqual(signature);
    }

    public static ITransformer LoadZip(MLContext ml, string path, Func<Stream> open)
    {
        using Stream stream = open();
        try
        {
            return ml.Model.Load(stream, out _);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // ML.NET reports a damaged zip by many types of exception, and wraps ours.
            throw new UncleValException(
                Failure.Cause<UncleValException>(e) is { } ours
                    ? $"'{path}': {ours.Message}"
                    : $"'{path}' is not an ML.NET model, or is damaged ({e.GetBaseException().Message.TrimEnd('.')}). "
                        + "Copy the file again, or train again.",
                e
            );
        }
    }
}
