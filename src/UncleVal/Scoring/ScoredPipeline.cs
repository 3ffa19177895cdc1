using System.Globalization;
using System.IO.Compression;
using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.Loading;
using UncleVal.ModelFiles;
using UncleVal.Splits;
using UncleVal.Stages;

namespace UncleVal.Scoring;

/// <summary>Finds the quickest way to get u from a transformer.</summary>
internal sealed class ScoredPipeline
{
    private readonly MLContext ml;
    private readonly ITransformer model;
    private readonly List<ITransformer> stages;
    private readonly ErrorModelTransformer? calibrator;

    public ScoredPipeline(MLContext ml, ITransformer model)
    {
        (this.ml, this.model, stages) = (ml, model, [.. model.Stages()]);
        calibrator = stages.FindLast(stage => stage is ErrorModelTransformer) as ErrorModelTransformer;
    }

    /// <summary>The image to read, given the user's choice.</summary>
    public ImageKind? ImageFor(ImageKind? chosen) =>
        calibrator is null || (chosen ?? calibrator.Image) == calibrator.Image
            ? calibrator?.Image ?? chosen
            : throw new UncleValException(
                $"The model is for {calibrator.Image.ToString().ToLowerInvariant()} flux, so it cannot score the other "
                    + "image. "
                    + "Leave out --image, or train a model on that image."
            );

    public ScoringModel For(Catalog catalog)
    {
        if (calibrator is null || !ReadsOnlyTheCatalog(calibrator, catalog))
        {
            return new ScoringModel(
                new PipelineErrorModel(model, calibrator, LightCurveView.Empty(catalog)),
                NeedsLightCurves: true,
                FingerprintOfZip
            );
        }

        // The stage itself says best which column is missing and where it comes from.
        if (!calibrator.Model.Columns.All(catalog.Fields.Has) && calibrator.Columns.Inputs == new InputColumnNames())
            calibrator.GetOutputSchema(LightCurveView.Empty(catalog).Schema);
        string fittedOn = calibrator.Columns.Inputs.FluxErr;
        if (
            fittedOn != LightCurveColumns.FluxErr
            && fittedOn != catalog.Roles.Error.Name
            && catalog.Fields.Has(fittedOn)
        )
        {
            throw new UncleValException(
                $"The model was fitted on the column '{fittedOn}', but the error column of '{catalog.Name}' is taken "
                    + "to be "
                    + $"'{catalog.Roles.Error.Name}'. Name the flux and its error with --column."
            );
        }
        return new ScoringModel(calibrator.Model, NeedsLightCurves: false, () => FingerprintOf(calibrator));
    }

    private static string FingerprintOf(ErrorModelTransformer stage)
    {
        // How training went is no part of what a model computes.
        StageFile file = stage is UncleCalibrateTransformer { Trained: var trained }
            ? new StageFile(UncleCalibrateTransformer.Kind).With(trained.Spec, trained.Parameters.All)
            : stage.ToFile();
        using var bytes = new MemoryStream();
        file.Write((_, part) => bytes.Write(part));
        return Digest(bytes);
    }

    private static string Digest(MemoryStream bytes) =>
        string.Create(CultureInfo.InvariantCulture, $"{bytes.Length}:{FarmHash.Fingerprint32(bytes.ToArray()):x8}");

    /// <summary>
    /// Whether the other stages can be skipped: they only add columns, and none that the calibration reads or writes.
    /// </summary>
    private bool ReadsOnlyTheCatalog(ErrorModelTransformer last, Catalog catalog)
    {
        if (stages.Count == 1)
            return true;
        if (!stages.TrueForAll(stage => stage is LightCurveTransformer))
            return false;
        DataViewSchema own = LightCurveView.Empty(catalog).Schema;
        DataViewSchema before = stages
            .TakeWhile(stage => stage != last)
            .Aggregate(own, (schema, stage) => stage.GetOutputSchema(schema));
        return last.Bind(before).Inputs.All(column => column.Index < own.Count);
    }

    /// <summary>A zip holds dates, so only its entries count.</summary>
    private string? FingerprintOfZip()
    {
        using MemoryStream saved = new(),
            entries = new();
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
        using var zip = new ZipArchive(saved);
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using Stream stream = entry.Open();
            stream.CopyTo(entries);
        }
        return Digest(entries);
    }
}
