using UncleVal;
using UncleVal.Applicability;
using UncleVal.Periods;
using UncleVal.Rows;
using UncleVal.Rows.Objects;
using UncleVal.Search;
using UncleVal.Vetting;

namespace Microsoft.ML;

/// <summary>The period search on <see cref="MLContext"/>.</summary>
public static class UncleValPeriodExtensions
{
    /// <summary>
    /// Finds each object's period, which all its bands share, with the chance that it is a false alarm and the chance
    /// that it is the right one. It streams the light curves, works on a single one too, and needs no libtorch.
    /// </summary>
    /// <param name="ml">The context, whose log receives warnings.</param>
    /// <param name="curves">Light curves, as from <c>LoadLightCurves</c>. An object's rows may lie anywhere.</param>
    /// <param name="model">A fitted calibration or detrending, or null to detrend these curves first.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, or no object can be searched and some would need too many frequencies.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/FindPeriods.xml" path="example"/>
    public static PeriodTable FindPeriods(
        this MLContext ml,
        IDataView curves,
        ITransformer? model = null,
        PeriodSearchOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        options = (options ?? new PeriodSearchOptions()).Checked();
        (InputColumnNames names, Cluster? cluster) = (options.InputColumns, options.Cluster);
        bool correctsTimes = options.CorrectsTimesOf(curves.Schema);
        var scan = new CurveScan("Searching for periods", progress, cancellationToken);
        var taker = new CensusTaker(curves, names, options.JoinRadiusArcsec);
        if (model is not null)
            ApplicabilityCheck.Report(ml, ApplicabilityCheck.Find(model, curves, cluster), null, cluster);
        var detrending = new DetrendOptions
        {
            InputColumns = names,
            Cluster = cluster,
            Progress = progress,
            CancellationToken = cancellationToken,
        };
        model ??= ml.Transforms.Detrend(detrending).Fit(taker.Watched);
        SkyCensus census = taker.Take(scan, cluster);

        var input = new SearchInput(ml, curves, model, names, census.JoinedIds);
        ObjectPeriod[] rows = CatalogPeriods.Find(input, options, correctsTimes, scan);
        ObjectPeriod? refused = Array.Find(rows, row => FrequencyGrid.IsTooLarge(row.Reason));
        if (refused is not null && rows.All(row => row.Reason.Length > 0))
            throw new UncleValException($"No object could be searched. For '{refused.ObjectId}', {refused.Reason}.");
        SharedRhythms.Mark(rows);
        return new PeriodTable(rows, input, options, census.JoinedIds.Count > 0 ? census : null);
    }

    /// <summary>One object's periodogram, from all its bands: the scan with which its period search starts.</summary>
    /// <param name="ml">The context.</param>
    /// <param name="curves">Light curves. It reads detrended or corrected values if they have them.</param>
    /// <param name="objectId">The object's id, as text.</param>
    /// <param name="options">Null for the defaults. Only the periods, the times and the columns matter.</param>
    /// <exception cref="UncleValException">
    /// A column is missing, or the object is, or its curve can have no period.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <include file="../Examples/FindPeriods.xml" path="example"/>
    public static Periodogram ComputePeriodogram(
        this MLContext ml,
        IDataView curves,
        string objectId,
        PeriodSearchOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(ml);
        ArgumentNullException.ThrowIfNull(curves);
        ArgumentNullException.ThrowIfNull(objectId);
        options = (options ?? new PeriodSearchOptions()).Checked();
        bool correctsTimes = options.CorrectsTimesOf(curves.Schema);
        var input = new SearchInput(ml, curves, model: null, options.InputColumns, joinedIds: []);
        CurveSelection selection = input.Selection with { WantsObject = id => id.ToString() == objectId };
        using var objects = new WholeObjects(input.Data, selection, cluster: null);
        PeriodInput found = PeriodInput.Of([], correctsTimes);
        objects.Run(
            new CurveScan("Reading the object"),
            () => objectId,
            (_, bands) => found = CatalogPeriods.InputOf(bands, correctsTimes)
        );
        Periodogram periodogram = PeriodSearch.Scan(found, options.Range);
        return periodogram.Refusal is { } reason
            ? throw new UncleValException($"The object '{objectId}' has no periodogram ({reason}).")
            : periodogram;
    }
}
