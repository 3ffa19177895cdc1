using Microsoft.ML;
using UncleVal.Stages;
using UncleVal.Storage;

namespace UncleVal.Cli;

/// <summary>A model named on the command line.</summary>
/// <param name="Pipeline">All of its stages.</param>
/// <param name="Calibration">The last of them that corrects errors.</param>
internal sealed record ModelFile(ITransformer Pipeline, ErrorModelTransformer Calibration)
{
    /// <summary>Loads a model zip, or an ONNX file if the name ends in .onnx.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="path">The file.</param>
    /// <param name="image">The user's --image, for an ONNX file that does not record its own.</param>
    public static ModelFile Load(MLContext ml, string path, ImageKind? image = null)
    {
        if (!File.Exists(path))
        {
            throw new UncleValException(
                $"The model '{path}' {(Directory.Exists(path) ? "is a folder" : "does not exist")}. "
                    + "Name a file that 'uncleval train' wrote."
            );
        }

        ITransformer pipeline = path.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase)
            ? ml.Model.LoadOnnxErrorModel(path, new OnnxModelOptions { Image = image })
            : LoadZip(ml, path);
        return new ModelFile(
            pipeline,
            pipeline.Stages().OfType<ErrorModelTransformer>().LastOrDefault()
                ?? throw new UncleValException(
                    $"The model '{path}' has no stage that corrects errors. Name a file that 'uncleval train' wrote."
                )
        );
    }

    public bool HasOtherStages => Pipeline.Stages().Any(stage => stage != Calibration);

    /// <summary>The file appears only when it is complete.</summary>
    public static void Save(MLContext ml, ITransformer model, DataViewSchema schema, string path, bool overwrite) =>
        AtomicFile.Write(path, overwrite, stream => ml.Model.Save(model, schema, stream));

    /// <summary>
    /// Refuses an output that is one of the command's other files, which not even --overwrite may replace.
    /// </summary>
    public static void RequireDistinct(string output, params string?[] others)
    {
        static string Resolved(string path) =>
            (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(path);
        if (others.Any(other => !string.IsNullOrEmpty(other) && Resolved(other) == Resolved(output)))
        {
            throw new ArgumentException(
                $"'{output}' is named both as the output and as another of the command's files. Choose another name."
            );
        }
    }

    /// <summary>The calibration, which must be one that UncleVal trained.</summary>
    /// <param name="path">The file's name, for the error.</param>
    public UncleCalibrateTransformer Trained(string path) =>
        Calibration as UncleCalibrateTransformer
        ?? throw new UncleValException($"'{path}' holds an ONNX model. Name a file that 'uncleval train' wrote.");

    private static ITransformer LoadZip(MLContext ml, string path)
    {
        using FileStream stream = File.OpenRead(path);
        try
        {
            return ml.Model.Load(stream, out _);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // ML.NET reports a damaged zip by many types of exception, and wraps ours.
            throw new UncleValException(
                Runner.Cause<UncleValException>(e) is { } ours
                    ? $"'{path}': {ours.Message}"
                    : $"'{path}' is not an ML.NET model, or is damaged ({e.GetBaseException().Message.TrimEnd('.')}). "
                        + "Copy the file again, or train again.",
                e
            );
        }
    }
}
