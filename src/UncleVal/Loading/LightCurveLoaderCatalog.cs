using Microsoft.ML.Runtime;
using UncleVal;
using UncleVal.LightCurves;
using UncleVal.Loading;
using UncleVal.MLNetInternals;
using UncleVal.Stages;

namespace Microsoft.ML;

/// <summary>Reading catalogs, on <see cref="MLContext.Data"/>.</summary>
public static class LightCurveLoaderCatalog
{
    /// <summary>
    /// Opens a catalog as a lazy view with a row for each object and band, holding the usable measurements in time order. Its
    /// columns are those of <see cref="LightCurveColumns"/> that the catalog can give, then every other numeric or boolean column of
    /// the catalog and its joined tables as <see cref="float"/>, NaN where missing. A cursor reads only its active columns.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="path">A HATS collection or catalog, a table file, a folder or a glob; local, or an address.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="UncleValException">The path or a needed column is missing. A damaged file may show only when it is read.</exception>
    public static IDataView LoadLightCurves(this DataOperationsCatalog catalog, string path, CatalogOptions? options = null) =>
        LightCurveView.Of(Open(catalog, path, options));

    /// <summary>Reads a whole catalog and counts what <see cref="LoadLightCurves(DataOperationsCatalog, string, CatalogOptions?)"/> keeps and drops.</summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="path">A HATS collection or catalog, a table file, a folder or a glob; local, or an address.</param>
    /// <param name="options">How to read it. Under a cluster every rank must call this, and each gets the whole catalog's summary.</param>
    /// <param name="progress">Told how many of the catalog's parts have been read.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="UncleValException">The path or a needed column is missing, or a file is damaged.</exception>
    public static CatalogSummary InspectCatalog(
        this DataOperationsCatalog catalog,
        string path,
        CatalogOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default) => CatalogCensus.Take(Open(catalog, path, options), progress, cancellation);

    private static Catalog Open(DataOperationsCatalog catalog, string path, CatalogOptions? options)
    {
        IHostEnvironment host = MLNetHost.Of(catalog);
        return Catalog.Open(path, options, host.Warn);
    }
}
