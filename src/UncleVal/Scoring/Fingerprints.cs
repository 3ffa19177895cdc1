using System.Globalization;
using System.IO.Compression;
using Microsoft.ML;
using UncleVal.ModelFiles;
using UncleVal.Splits;

namespace UncleVal.Scoring;

/// <summary>Short texts that tell models apart. Manifests store them, so a model's must never change.</summary>
internal static class Fingerprints
{
    private const string VisitScalesPart = "visits.bin";

    /// <summary>The fingerprint of what some stages compute.</summary>
    public static string Of(IEnumerable<LightCurveTransformer> stages)
    {
        using var bytes = new MemoryStream();
        foreach (LightCurveTransformer stage in stages)
            ComputingPartsOf(stage).Write((_, part) => bytes.Write(part));
        return Digest(bytes);
    }

    /// <summary>The fingerprint of any pipeline, or null if it cannot be saved.</summary>
    public static string? OfZip(MLContext ml, ITransformer model)
    {
        using var saved = new MemoryStream();
        try
        {
            ml.Model.Save(model, null, saved);
        }
        catch (Exception e)
            when (e
                    is InvalidOperationException
                        or NotSupportedException
                        or NotImplementedException
                        or ArgumentException
            )
        {
            return null;
        }

        // A zip holds dates, so only its entries count.
        using var entries = new MemoryStream();
        using var zip = new ZipArchive(saved);
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using Stream stream = entry.Open();
            stream.CopyTo(entries);
        }
        return Digest(entries);
    }

    /// <summary>How training went is no part of what a calibration computes.</summary>
    private static StageFile ComputingPartsOf(LightCurveTransformer stage)
    {
        if (stage is not UncleCalibrateTransformer { Trained: var trained } calibration)
            return stage.ToFile();

        StageFile file = new StageFile(UncleCalibrateTransformer.Kind).With(trained.Spec, trained.Parameters.All);
        if (calibration.Model.VisitScales is null)
            return file;
        stage
            .ToFile()
            .Write(
                (name, part) =>
                {
                    if (name == VisitScalesPart)
                        file[name] = part;
                }
            );
        return file;
    }

    private static string Digest(MemoryStream bytes) =>
        string.Create(CultureInfo.InvariantCulture, $"{bytes.Length}:{FarmHash.Fingerprint32(bytes.ToArray()):x8}");
}
