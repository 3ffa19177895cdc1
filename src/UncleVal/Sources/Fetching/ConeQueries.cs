using System.Globalization;
using UncleVal.Photometry;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// The ADQL for a cone of a Rubin data release. Only numbers and a checked schema name enter it. Names follow
/// lsst/sdm_schemas.
/// </summary>
internal sealed class ConeQueries
{
    private const string Bands = Passbands.Rubin;

    private static readonly string[] ObjectColumns =
    [
        "objectId",
        "coord_ra",
        "coord_dec",
        .. Bands.SelectMany(band => new[] { $"{band}_psfMag", $"{band}_extendedness" }),
    ];

    private static readonly string[] DiaObjectColumns =
    [
        "diaObjectId",
        "ra",
        "dec",
        .. Bands.Select(band => $"{band}_scienceFluxMean"),
    ];

    private static readonly HashSet<string> Names = new(
        [
            .. ObjectColumns,
            .. DiaObjectColumns,
            .. """
            parentObjectId psfFlux psfFluxErr psfFlux_flag psfDiffFlux psfDiffFluxErr psfDiffFlux_flag
            diff_PixelFlags_nodataCenter pixelFlags_bad pixelFlags_cr pixelFlags_crCenter pixelFlags_edge
            pixelFlags_interpolated pixelFlags_interpolatedCenter pixelFlags_nodata pixelFlags_saturated
            pixelFlags_saturatedCenter pixelFlags_suspect pixelFlags_suspectCenter invalidPsfFlag ccdVisitId visitId
            pixelScale zenithDistance expTime darkTime expMidpt expMidptMJD obsStart obsStartMJD zeroPoint magLim
            psfSigma skyBg skyNoise skyRotation astromOffsetMean astromOffsetStd nPsfStar psfStarDeltaE1Median
            psfStarDeltaE2Median psfStarDeltaE1Scatter psfStarDeltaE2Scatter psfStarDeltaSizeMedian
            psfStarDeltaSizeScatter psfStarScaledDeltaSizeScatter psfTraceRadiusDelta psfApFluxDelta
            psfApCorrSigmaScaledDelta maxDistToNearestPsf xSize ySize effTime effTimePsfSigmaScale effTimeSkyBgScale
            effTimeZeroPointScale starEMedian starUnNormalizedEMedian wcsCornerMaxOffset wcsDetectorPointingResidual
            wcsVisitPointingResidual wcsPreliminaryDetectorPointingResidual wcsPreliminaryVisitPointingResidual
            midpointMjdTai
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly string schema;

    public ConeQueries(double ra, double dec, double radiusArcsec, TapOptions options)
    {
        Region = SkyRegion.Cone(ra, dec, radiusArcsec);
        schema = options.Schema;
        string objects = options.DiaObjects ? "DiaObject" : "Object";
        string sources = options.DiaObjects ? "ForcedSourceOnDiaObject" : "ForcedSource";
        string[] columns = options.DiaObjects ? DiaObjectColumns : ObjectColumns;
        string id = columns[0];
        if (ra is < 0 or >= 360)
            ra = (ra % 360 + 360) % 360;
        double radius = Math.Min(radiusArcsec / 3600, 180);
        string cone = FormattableString.Invariant(
            $"CONTAINS(POINT('ICRS', o.{columns[1]}, o.{columns[2]}), CIRCLE('ICRS', {ra}, {dec}, {radius})) = 1"
        );
        string selected = string.Join(", ", columns.Select(name => "o." + name));
        Objects = new(objects, selected, $"{schema}.{objects} AS o WHERE {cone}", [$"o.{id}"]);

        // The cone selects objects rather than measurements. Their positions are indexed, and the light curves stay
        // whole.
        Sources = new(
            sources,
            "f.*",
            $"{schema}.{objects} AS o JOIN {schema}.{sources} AS f ON o.{id} = f.{id} WHERE {cone}",
            [$"o.{id}", "f.visit"]
        );
    }

    public SkyRegion Region { get; }

    public SplitQuery Objects { get; }

    public SplitQuery Sources { get; }

    /// <summary>
    /// The names of the table with a row for each visit and detector, the likelier first. It was renamed after DP1.
    /// </summary>
    public string[] VisitTables =>
        schema.StartsWith("dp1", StringComparison.OrdinalIgnoreCase)
            ? ["CcdVisit", "VisitDetector"]
            : ["VisitDetector", "CcdVisit"];

    /// <summary>Rubin's spelling of a column, which a service on PostgreSQL returns in lower case.</summary>
    public static string Spelling(string name) => Names.TryGetValue(name, out string? spelling) ? spelling : name;

    /// <summary>The ids are listed, since a range of them would take in all that was observed in between.</summary>
    public SplitQuery Visits(string table, long[] visits)
    {
        string ids = string.Join(", ", visits.Select(id => id.ToString(CultureInfo.InvariantCulture)));
        string source = $"{schema}.{table} AS v WHERE v.visitId IN ({ids})";
        return new SplitQuery(table, "v.*", source, ["v.visitId", "v.detector"]) { KnownValues = visits };
    }
}
