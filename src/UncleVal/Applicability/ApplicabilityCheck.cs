using Microsoft.ML;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Measurements;
using UncleVal.Rows;
using UncleVal.Stages;
using UncleVal.Writing.Columns;

namespace UncleVal.Applicability;

/// <summary>Compares light curves with what the calibrations of a pipeline were trained on.</summary>
internal static class ApplicabilityCheck
{
    /// <summary>
    /// A detrending that knows the visits of a smaller share of the measurements is of other data. Its own catalog may
    /// have many visits that it does not know, where they have a single star.
    /// </summary>
    private const double MinKnownShare = 0.1;

    private static readonly string[] Photometry = [LightCurveColumns.Flux, LightCurveColumns.FluxErr];

    /// <param name="model">Any pipeline.</param>
    /// <param name="curves">Its input. A catalog's own view need have no rows, since its files are sampled.</param>
    /// <param name="cluster">The ranks that each hold a share of the curves. All get the same result.</param>
    public static List<ModelMismatch> Find(ITransformer model, IDataView curves, Cluster? cluster)
    {
        List<ModelMismatch> found = [];
        ITransformer[] stages = [.. model.Stages()];
        int last = Array.FindLastIndex(stages, stage => stage is UncleCalibrateTransformer);
        IDataView data = curves;
        for (int i = 0; i <= last; i++)
        {
            if (stages[i] is UncleCalibrateTransformer calibration)
                found.AddRange(Find(calibration, curves, data, cluster));
            if (i < last)
                data = stages[i].Transform(data);
        }
        if (curves is LightCurveView view)
            found.AddRange(stages.OfType<ICurveStage>().SelectMany(stage => OtherVisits(stage, view.Catalog)));
        return found;
    }

    /// <summary>Logs each mismatch as a warning, once for the whole job; or refuses to go on.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="mismatches">What was found.</param>
    /// <param name="strictOption">
    /// The name of the option that makes a mismatch an error, or null if it is not set.
    /// </param>
    /// <param name="cluster">The ranks, if any.</param>
    public static void Report(
        MLContext ml,
        IReadOnlyList<ModelMismatch> mismatches,
        string? strictOption,
        Cluster? cluster
    )
    {
        if (strictOption is not null && mismatches.Count > 0)
        {
            throw new UncleValException(
                $"The model does not suit this catalog. {string.Join(' ', mismatches)} "
                    + $"To go on all the same, leave out {strictOption}."
            );
        }
        if (cluster is { Rank: > 0 })
            return;
        foreach (ModelMismatch mismatch in mismatches)
            ml.Warn(mismatch.Message);
    }

    private static IEnumerable<ModelMismatch> OtherVisits(ICurveStage detrending, Catalog catalog)
    {
        if (
            detrending.Visits is { } index
            && CatalogSampler.ShareOnVisitsOf(index, catalog) is < MinKnownShare and var share
        )
        {
            yield return new ModelMismatch(
                LightCurveColumns.Visit,
                $"The detrending knows the visits of only {share:0%} of a sample of the measurements, and the others "
                    + "keep their trends. It is of another field or other nights: detrend this catalog afresh."
            );
        }
    }

    /// <param name="calibration">The stage.</param>
    /// <param name="curves">The pipeline's input.</param>
    /// <param name="data">The stage's input.</param>
    /// <param name="cluster">The ranks, if any.</param>
    private static List<ModelMismatch> Find(
        UncleCalibrateTransformer calibration,
        IDataView curves,
        IDataView data,
        Cluster? cluster
    )
    {
        string[] brightness = calibration.Image == ImageKind.Difference ? [LightCurveColumns.ScienceFlux] : [];
        string[] columns = [.. Photometry.Concat(brightness).Union(calibration.Domain.Columns)];
        InputColumnNames names = calibration.Columns.Inputs;
        MeasurementSample sample = curves is LightCurveView view
            ? SampleCatalog(view, data.Schema, names, columns)
            : SampleRows(data, calibration, columns, cluster);

        DataViewSchema.Column? band = data.Schema.GetColumnOrNull(names.Band);
        string? Annotation(string kind) => band is null ? null : CurveAnnotations.Text(band.Value, kind);
        string? camera = calibration.Domain.Camera is null ? null : Annotation(CurveAnnotations.Camera);
        return Mismatches.Find(calibration.Domain, Annotation(CurveAnnotations.Survey), camera, sample);
    }

    /// <summary>The files say nothing of a column that an earlier stage makes or replaces, so it is left out.</summary>
    private static MeasurementSample SampleCatalog(
        LightCurveView view,
        DataViewSchema input,
        InputColumnNames names,
        string[] columns
    )
    {
        Catalog catalog = view.Catalog;
        bool IsMade(string name) =>
            input.Count(column => column.Name == name) > view.Schema.Count(column => column.Name == name);

        // Detrending changes a flux by little, and a model of a raw table's columns is shown the standard ones.
        string FieldOf(string column) => catalog.Fields.Has(names[column]) ? names[column] : column;
        bool IsInFiles(string column)
        {
            bool isDetrended = names[column] is LightCurveColumns.DetrendedFlux or LightCurveColumns.DetrendedFluxErr;
            return catalog.Fields.Has(FieldOf(column)) && (isDetrended || !IsMade(names[column]));
        }

        if (!Photometry.All(IsInFiles) || IsMade(names.Band))
            return new MeasurementSample(Photometry);
        string[] readable = Array.FindAll(columns, IsInFiles);
        var sample = new MeasurementSample(readable);
        CatalogSampler.Fill(sample, catalog, Array.ConvertAll(readable, FieldOf));
        return sample;
    }

    private static MeasurementSample SampleRows(
        IDataView data,
        UncleCalibrateTransformer calibration,
        string[] columns,
        Cluster? cluster
    )
    {
        data.Schema.RequireImage(calibration.Columns.Inputs, calibration.Image);
        var inputs = new MeasurementColumns(data.Schema, calibration.Columns.Inputs, columns)
        {
            KnownBands = calibration.Model.Bands,
        };
        var sample = new MeasurementSample(inputs.Names);
        CatalogSampler.Fill(sample, data, inputs);
        if (cluster is not null)
            sample.Share(cluster);
        return sample;
    }
}
