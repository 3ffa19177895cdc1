using Microsoft.Data.Analysis;
using UncleVal;
using UncleVal.Calibration;
using UncleVal.LightCurves;
using UncleVal.LightCurves.Joins;
using UncleVal.LightCurves.Measurements;
using UncleVal.Loading;
using UncleVal.MLNetInternals;
using UncleVal.Stages;

namespace Microsoft.ML;

/// <summary>Reading catalogs, on <see cref="MLContext.Data"/>.</summary>
public static class UncleValLoadingExtensions
{
    /// <summary>
    /// Opens a catalog as a lazy view with a row for each object and band, holding the usable measurements in time
    /// order. Its columns are those of <see cref="LightCurveColumns"/> that the catalog can give, then every other
    /// numeric or boolean column of the catalog and its joined tables as <see cref="float"/>, NaN where missing. A
    /// cursor reads only its active columns.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="path">A HATS collection or catalog, a table file, a folder or a glob; local, or an address.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="UncleValException">
    /// The path or a needed column is missing. A damaged file may show only when it is read.
    /// </exception>
    /// <include file="../Examples/LoadLightCurves.xml" path="example"/>
    public static IDataView LoadLightCurves(
        this DataOperationsCatalog catalog,
        string path,
        CatalogOptions? options = null
    ) => ViewOf(catalog, Open(catalog, path, options));

    /// <summary>
    /// Makes light curves of a table that is already in .NET, as <see cref="LoadLightCurves(DataOperationsCatalog,
    /// string, CatalogOptions?)"/> does of a file: the columns are found by the same names, and a null flag counts as
    /// set.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="table">
    /// A <see cref="DataFrame"/>, the result of <c>LoadFromEnumerable</c> or any other view that gives the same rows
    /// each time. A row is one measurement, in any order, or an object whose measurements are vectors.
    /// </param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="UncleValException">A needed column is missing.</exception>
    /// <include file="../Examples/LoadLightCurves.xml" path="example"/>
    public static IDataView LoadLightCurves(
        this DataOperationsCatalog catalog,
        IDataView table,
        CatalogOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(table);
        return ViewOf(catalog, Catalog.Open(new DataViewTable(table), options, MLNetHost.Of(catalog).Warn));
    }

    /// <summary>
    /// Copies all of a light-curve view into a frame with a row for each measurement; there is no cap on the rows. An
    /// object's values are repeated, NaN stays NaN, and <see cref="LightCurveColumns.Z"/> is null for a curve's first
    /// measurement.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="curves">The light curves, transformed or not.</param>
    /// <param name="columns">
    /// The columns to copy. None means the id, band, time, visit, detector and photometry, and what the stages added.
    /// </param>
    /// <exception cref="UncleValException">
    /// A column is missing, or does not have a value for each measurement.
    /// </exception>
    /// <include file="../Examples/ToMeasurementFrame.xml" path="example"/>
    public static DataFrame ToMeasurementFrame(
        this DataOperationsCatalog catalog,
        IDataView curves,
        params string[] columns
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(curves);
        ArgumentNullException.ThrowIfNull(columns);
        return MeasurementFrame.Of(curves, columns);
    }

    /// <summary>
    /// Reads a whole catalog and counts what <see cref="LoadLightCurves(DataOperationsCatalog, string,
    /// CatalogOptions?)"/> keeps and drops.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="path">A HATS collection or catalog, a table file, a folder or a glob; local, or an address.</param>
    /// <param name="options">
    /// How to read it. Under a cluster every rank must call this, and each gets the whole catalog's summary.
    /// </param>
    /// <param name="progress">Told how many of the catalog's parts have been read.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="UncleValException">The path or a needed column is missing, or a file is damaged.</exception>
    /// <include file="../Examples/InspectCatalog.xml" path="example"/>
    public static CatalogSummary InspectCatalog(
        this DataOperationsCatalog catalog,
        string path,
        CatalogOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => CatalogCensus.Take(Open(catalog, path, options), progress, cancellationToken);

    /// <summary>
    /// Reads a list of visits, as for <see cref="TrainingCuts.ExcludedVisits"/>: a table of any format with a column
    /// such as visit, visitId or exposure, or a text of whole numbers in which # starts a comment.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="path">The file; local, or an address.</param>
    /// <exception cref="UncleValException">The file is missing, or holds no visit ids.</exception>
    /// <include file="../Examples/LoadVisitIds.xml" path="example"/>
    public static IReadOnlyList<long> LoadVisitIds(this DataOperationsCatalog catalog, string path)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return VisitLists.Read(path);
    }

    /// <summary>
    /// A copy of the options that reads a catalog as a model expects it: with the model's image unless one is set, and
    /// without the survey's conventions if the model was trained without them, as one that knows the band "zg" was.
    /// </summary>
    /// <param name="options">How to read the catalog.</param>
    /// <param name="model">A calibration or a detrending, or a pipeline with one. Any other changes nothing.</param>
    /// <include file="../Examples/ForModel.xml" path="example"/>
    public static CatalogOptions ForModel(this CatalogOptions options, ITransformer model)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(model);
        CatalogOptions copy = options.Copy();
        copy.Image ??= ModelImages.Of(model);
        if (model.Stages().OfType<ErrorModelTransformer>().LastOrDefault() is { } calibration)
            copy.Model = new ModelNeeds(calibration.Model.Bands ?? [], calibration.Model.Columns);
        return copy;
    }

    private static LightCurveView ViewOf(DataOperationsCatalog operations, Catalog catalog)
    {
        foreach (string note in catalog.Notes)
            MLNetHost.Of(operations).Info("note: " + note);
        return LightCurveView.Of(catalog);
    }

    private static Catalog Open(DataOperationsCatalog catalog, string path, CatalogOptions? options) =>
        Catalog.Open(path, options, MLNetHost.Of(catalog).Warn);
}
