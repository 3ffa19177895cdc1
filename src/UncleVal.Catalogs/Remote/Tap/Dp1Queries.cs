using UncleVal.Photometry;

namespace UncleVal.Remote.Tap;

/// <summary>
/// The ADQL for a cone of DP1. Only numbers and a checked schema name enter it. Names follow lsst/sdm_schemas.
/// </summary>
internal sealed class Dp1Queries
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
            parentObjectId psfFlux psfFluxErr psfFlux_flag psfDiffFlux psfDiffFluxErr psfDiffFlux_flag diff_PixelFlags_nodataCenter
            pixelFlags_bad pixelFlags_cr pixelFlags_crCenter pixelFlags_edge pixelFlags_interpolated pixelFlags_interpolatedCenter
            pixelFlags_nodata pixelFlags_saturated pixelFlags_saturatedCenter pixelFlags_suspect pixelFlags_suspectCenter invalidPsfFlag
            ccdVisitId visitId pixelScale zenithDistance expTime darkTime expMidpt expMidptMJD obsStart obsStartMJD zeroPoint magLim
            psfSigma skyBg skyNoise skyRotation astromOffsetMean astromOffsetStd nPsfStar psfStarDeltaE1Median psfStarDeltaE2Median
            psfStarDeltaE1Scatter psfStarDeltaE2Scatter psfStarDeltaSizeMedian psfStarDeltaSizeScatter psfStarScaledDeltaSizeScatter
            psfTraceRadiusDelta psfApFluxDelta psfApCorrSigmaScaledDelta maxDistToNearestPsf xSize ySize
            effTime effTimePsfSigmaScale effTimeSkyBgScale effTimeZeroPointScale
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly string schema;

    public Dp1Queries(double ra, double dec, double radiusArcsec, TapOptions options)
    {
        Region = SkyRegion.Cone(ra, dec, radiusArcsec);
        schema = options.Schema;
        (string objects, string sources, string[] columns) = options.DiaObjects
            ? ("DiaObject", "ForcedSourceOnDiaObject", DiaObjectColumns)
            : ("Object", "ForcedSource", ObjectColumns);
        (ra, double radius) = (ra is >= 0 and < 360 ? ra : (ra % 360 + 360) % 360, Math.Min(radiusArcsec / 3600, 180));
        string id = columns[0],
            selected = string.Join(", ", columns.Select(name => "o." + name));
        string cone = FormattableString.Invariant(
            $"CONTAINS(POINT('ICRS', o.{columns[1]}, o.{columns[2]}), CIRCLE('ICRS', {ra}, {dec}, {radius})) = 1"
        );
        Objects = new(objects, $"SELECT {selected} FROM {schema}.{objects} AS o WHERE {cone}", [$"o.{id}"]);

        // The cone is put on the objects, whose positions the service has indexed, and so takes whole light curves.
        Sources = new(
            sources,
            $"SELECT f.* FROM {schema}.{objects} AS o JOIN {schema}.{sources} AS f ON o.{id} = f.{id} WHERE {cone}",
            [$"o.{id}", "f.visit"]
        );
    }

    public SkyRegion Region { get; }

    public SplitQuery Objects { get; }

    public SplitQuery Sources { get; }

    /// <summary>DP1's spelling of a column, which a service on PostgreSQL returns in lower case.</summary>
    public static string Spelling(string name) => Names.TryGetValue(name, out string? spelling) ? spelling : name;

    public SplitQuery Visits(long first, long last) =>
        new(
            "CcdVisit",
            FormattableString.Invariant(
                $"SELECT v.* FROM {schema}.CcdVisit AS v WHERE v.visitId BETWEEN {first} AND {last}"
            ),
            ["v.visitId", "v.detector"]
        );
}
