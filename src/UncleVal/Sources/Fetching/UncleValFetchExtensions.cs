using UncleVal;
using UncleVal.Sources.Fetching;

namespace Microsoft.ML;

/// <summary>Downloads from a Table Access Protocol service, through its asynchronous jobs.</summary>
public static class UncleValFetchExtensions
{
    /// <summary>
    /// Fetches the forced photometry of Rubin's objects in a cone, with its times, those objects and their visits, into
    /// a folder that loads as a catalog with no options. A result that the service cuts short, or finds too large, is
    /// fetched again in pieces.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="service">The service's address.</param>
    /// <param name="ra">The centre's right ascension in degrees.</param>
    /// <param name="dec">The centre's declination in degrees.</param>
    /// <param name="radiusArcsec">The radius in arcseconds.</param>
    /// <param name="directory">A new or empty folder. It is filled only on success.</param>
    /// <param name="options">The token, tables and row limit, or null for the defaults.</param>
    /// <param name="progress">Receives the bytes downloaded of each result.</param>
    /// <param name="cancellationToken">Aborts and deletes the running job, and leaves nothing behind.</param>
    /// <returns>The number of measurements written.</returns>
    /// <exception cref="ArgumentException">The address, the cone or an option is invalid, as a NaN is.</exception>
    /// <exception cref="UncleValException">
    /// The service fails or refuses, the cone is empty, or the folder is in use.
    /// </exception>
    /// <include file="../Examples/FetchLightCurves.xml" path="example"/>
    public static long FetchLightCurves(
        this DataOperationsCatalog catalog,
        string service,
        double ra,
        double dec,
        double radiusArcsec,
        string directory,
        TapOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(directory);
        var client = new TapClient(service, (options ?? new TapOptions()).Validated(), progress, cancellationToken);
        return client.WithoutToken(() =>
            ConeFetch.Run(client, new ConeQueries(ra, dec, radiusArcsec, client.Options), directory)
        );
    }

    /// <summary>
    /// Runs a query and writes its result to one file. A result that the service cuts short is an error.
    /// </summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="service">The service's address.</param>
    /// <param name="adql">The query, which is sent as it is.</param>
    /// <param name="path">The file, ending in .parquet or .csv. It appears only on success.</param>
    /// <param name="options">The token and row limit, or null for the defaults.</param>
    /// <param name="progress">Receives the bytes downloaded.</param>
    /// <param name="cancellationToken">Aborts and deletes the job, and leaves nothing behind.</param>
    /// <returns>The number of rows written.</returns>
    /// <exception cref="ArgumentException">The address, the extension or an option is invalid.</exception>
    /// <exception cref="UncleValException">
    /// The service fails or refuses, the result is cut short, or the file exists.
    /// </exception>
    /// <include file="../Examples/FetchQuery.xml" path="example"/>
    public static long FetchQuery(
        this DataOperationsCatalog catalog,
        string service,
        string adql,
        string path,
        TapOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(adql);
        ArgumentException.ThrowIfNullOrEmpty(path);
        var client = new TapClient(service, (options ?? new TapOptions()).Validated(), progress, cancellationToken);
        return client.WithoutToken(() => QueryFetch.Run(client, adql, path));
    }
}
