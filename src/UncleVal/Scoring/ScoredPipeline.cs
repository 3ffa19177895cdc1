using System.Collections.Concurrent;
using Microsoft.ML;
using Microsoft.ML.Data;
using UncleVal.Applicability;
using UncleVal.Calibration;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;
using UncleVal.Stages;
using UncleVal.Writing.Columns;

namespace UncleVal.Scoring;

/// <summary>The stages of a transformer that concern one image, and the quickest way to get their results.</summary>
internal sealed class ScoredPipeline
{
    private readonly MLContext ml;
    private readonly ITransformer model;
    private readonly List<ITransformer> stages;
    private readonly Catalog catalog;
    private readonly LightCurveView view;

    private ScoredPipeline(MLContext ml, ITransformer model, Catalog catalog)
    {
        this.ml = ml;
        this.model = model;
        this.catalog = catalog;
        stages = [.. model.Stages()];
        view = LightCurveView.Empty(catalog);
    }

    /// <summary>Opens the input for each image that a transformer is for, and says what to compute there.</summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="model">The transformer.</param>
    /// <param name="options">Validated options.</param>
    /// <param name="open">Opens the input, given how to read it and where to send warnings.</param>
    public static IReadOnlyList<ScoringModel> Prepare(
        MLContext ml,
        ITransformer model,
        ScoringOptions options,
        Func<CatalogOptions, Action<string>, Catalog> open
    ) => Prepare(ml, model, options, open, out _);

    /// <summary>The same, and tells how the input is unlike the model's training data.</summary>
    public static IReadOnlyList<ScoringModel> Prepare(
        MLContext ml,
        ITransformer model,
        ScoringOptions options,
        Func<CatalogOptions, Action<string>, Catalog> open,
        out IReadOnlyList<ModelMismatch> mismatches
    )
    {
        // The input may be opened twice, but the user is warned once.
        var warned = new ConcurrentDictionary<string, bool>();
        void Warn(string message)
        {
            if (warned.TryAdd(message, true))
                ml.Warn(message);
        }

        var models = new List<ScoringModel>();
        var found = new List<ModelMismatch>();
        foreach ((ImageKind? image, ITransformer part) in SplitByImage(model, options.Catalog!.Image))
        {
            CatalogOptions reading = options.Catalog.ForModel(part);
            reading.Image = image;
            reading.Strict |= options.Strict;
            var pipeline = new ScoredPipeline(ml, part, open(reading, Warn));
            models.AddRange(pipeline.Models());
            found.AddRange(ApplicabilityCheck.Find(part, pipeline.view, cluster: null));
        }
        foreach (string note in models.SelectMany(scored => scored.Catalog.Notes).Distinct())
            ml.Info("note: " + note);
        mismatches = [.. found.DistinctBy(mismatch => mismatch.Message)];
        ApplicabilityCheck.Report(
            ml,
            mismatches,
            options.Strict ? "ScoringOptions.Strict" : null,
            options.Catalog.Cluster
        );
        return models;
    }

    private static List<(ImageKind? Image, ITransformer Part)> SplitByImage(ITransformer model, ImageKind? chosen)
    {
        ITransformer[] stages = [.. model.Stages()];
        ImageKind[] images = [.. stages.Select(ModelImages.Of).OfType<ImageKind>().Distinct().Order()];
        if (images.Length == 0)
            return [(chosen, model)];
        if (images.Length > 1)
        {
            ImageKind[] scored = chosen is { } only ? [only] : images;
            return [.. scored.Select(image => (image, PartFor(image, stages)))];
        }
        if (chosen is not null && chosen != images[0])
        {
            throw new UncleValException(
                $"The model is for {images[0].ToString().ToLowerInvariant()} flux, so it cannot score the other image. "
                    + "Leave out CatalogOptions.Image, or train a model on that image."
            );
        }
        return [(images[0], model)];
    }

    /// <summary>
    /// One image's stages of a pipeline for both. UncleVal's other stages go with the next stage that has an image, and
    /// a foreign stage may make a feature for either.
    /// </summary>
    private static TransformerChain<ITransformer> PartFor(ImageKind image, ITransformer[] stages)
    {
        ImageKind? Served(int index) =>
            stages.Skip(index).Select(ModelImages.Of).FirstOrDefault(next => next is not null);
        IEnumerable<ITransformer> own = stages.Where(
            (stage, i) => stage is not LightCurveTransformer || Served(i) == image
        );
        return new TransformerChain<ITransformer>([.. own]);
    }

    private IEnumerable<ScoringModel> Models()
    {
        ErrorModelTransformer? calibrator = stages.OfType<ErrorModelTransformer>().LastOrDefault();
        if (stages.FindLast(stage => stage is ICurveStage) is not LightCurveTransformer detrender)
            return [Correcting(calibrator)];
        if (calibrator is null)
            return [Detrending(detrender, null)];
        return ReadsDetrended(calibrator)
            ? [Detrending(detrender, calibrator)]
            : [Detrending(detrender, null), Correcting(calibrator)];
    }

    private ScoringModel Correcting(ErrorModelTransformer? calibrator)
    {
        if (calibrator is null || (stages.Count > 1 && MadeColumnsReadBy(calibrator) is not []))
        {
            return new ScoringModel(catalog, () => Fingerprints.OfZip(ml, model))
            {
                Errors = new PipelineErrorModel(model, calibrator, view),
                NeedsLightCurves = true,
            };
        }

        // The stage itself says best which column is missing and where it comes from.
        if (!calibrator.Model.Columns.All(catalog.Fields.Has) && calibrator.Columns.Inputs == new InputColumnNames())
            calibrator.GetOutputSchema(view.Schema);
        string fittedOn = calibrator.Columns.Inputs.FluxErr;
        if (
            fittedOn != LightCurveColumns.FluxErr
            && fittedOn != catalog.Roles.Error.Name
            && catalog.Fields.Has(fittedOn)
        )
        {
            throw new UncleValException(
                $"The model was fitted on the column '{fittedOn}', but the error column of '{catalog.Name}' is taken "
                    + $"to be '{catalog.Roles.Error.Name}'. Name the flux and its error with CatalogOptions.Columns."
            );
        }
        return new ScoringModel(catalog, () => Fingerprints.Of([calibrator])) { Errors = calibrator.Model };
    }

    /// <summary>Whole light curves reach only the detrending's own model, so no other stage can be run.</summary>
    private ScoringModel Detrending(LightCurveTransformer detrender, ErrorModelTransformer? calibrator)
    {
        string[] detrended = [LightCurveColumns.DetrendedFlux, LightCurveColumns.DetrendedFluxErr];
        bool isPlain = stages.Count == 1 || MadeColumnsReadBy(detrender) is [];
        if (isPlain && calibrator is not null)
        {
            InputColumnNames inputs = calibrator.Columns.Inputs;
            isPlain =
                detrended.SequenceEqual([inputs.Flux, inputs.FluxErr])
                && !calibrator.Model.Columns.Intersect(detrended).Any()
                && !MadeColumnsReadBy(calibrator)!.Except(detrended).Any();
        }
        if (!isPlain)
        {
            throw new UncleValException(
                "This pipeline cannot be written to a catalog. Give a detrending that reads the catalog's own columns, "
                    + $"alone or followed by a calibration of {detrended[0]} and {detrended[1]} whose features are the "
                    + "catalog's own columns too."
            );
        }

        LightCurveTransformer[] used = calibrator is null ? [detrender] : [detrender, calibrator];
        return new ScoringModel(catalog, () => Fingerprints.Of(used))
        {
            Curves = ((ICurveStage)detrender).Model,
            Errors = calibrator?.Model,
        };
    }

    private bool ReadsDetrended(ErrorModelTransformer calibrator) =>
        MadeColumnsReadBy(calibrator) is not { } made
        || made.Contains(LightCurveColumns.DetrendedFlux)
        || made.Contains(LightCurveColumns.DetrendedFluxErr);

    /// <summary>
    /// The columns that a stage reads from earlier stages; with none, the others can be skipped. Null when the pipeline
    /// has foreign stages, which may do more than add columns.
    /// </summary>
    private string[]? MadeColumnsReadBy(LightCurveTransformer reader)
    {
        if (!stages.TrueForAll(stage => stage is LightCurveTransformer))
            return null;
        DataViewSchema before = stages
            .TakeWhile(stage => stage != reader)
            .Aggregate(view.Schema, (schema, stage) => stage.GetOutputSchema(schema));
        IEnumerable<DataViewSchema.Column> inputs = reader.Bind(before).Inputs;
        return [.. inputs.Where(column => column.Index >= view.Schema.Count).Select(column => column.Name)];
    }
}
