using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// The names that Rubin (DP0.2, DP1, DP2, alerts), ZTF and plain tables give to each role, the most specific first.
/// </summary>
internal static class UsualNames
{
    public const string DiaObjectId = "diaObjectId",
        CcdVisitId = "ccdVisitId";

    /// <summary>Ids that two tables may spell differently and still mean the same.</summary>
    public static readonly string[] ObjectIds = ["objectId", "objId", "oid", "id"];

    public static readonly string[] PixelFlags =
    [
        "pixelFlags_suspect",
        "pixelFlags_saturated",
        "pixelFlags_cr",
        "pixelFlags_bad",
    ];

    public static string[] Of(ColumnRole role) =>
        role switch
        {
            ColumnRole.Id =>
            [
                DiaObjectId,
                "objectId",
                "objId",
                "oid",
                "ps1_objid",
                "starId",
                "id",
                "sourceId",
                "object",
                "objectName",
                "name",
            ],
            ColumnRole.Band => ["band", "filterName", "filterId", "filterCode", "filter", "passband", "fid"],
            ColumnRole.Time =>
            [
                "midpointMjdTai",
                "midPointTai",
                "expMidptMJD",
                "mjd",
                "hmjd",
                "obsMjd",
                "time",
                "jd",
                "hjd",
                "bjd",
                "t",
            ],
            ColumnRole.Visit => ["visit", "visitId", CcdVisitId],
            ColumnRole.Detector => ["detector", "detectorId"],
            ColumnRole.Ra => ["coord_ra", "objra", "object_ra", "ra", "RAJ2000", "RA_ICRS", "RAdeg"],
            ColumnRole.Dec => ["coord_dec", "objdec", "object_dec", "dec", "decl", "DEJ2000", "DE_ICRS", "DEdeg"],
            ColumnRole.Seeing => ["seeing"],
            ColumnRole.SkyBg => ["skyBg"],
            ColumnRole.ExpTime => ["expTime", "exposureTime"],
            _ => [],
        };

    /// <summary>
    /// The right ascension and declination, or null unless both are there. HATS properties may name them.
    /// </summary>
    public static (TableColumn Ra, TableColumn Dec)? Position(
        ColumnFinder columns,
        IReadOnlyDictionary<string, string> properties
    )
    {
        TableColumn? Find(string key, ColumnRole role) =>
            (properties.TryGetValue(key, out string? name) ? columns.Find(name) : null) ?? columns.Find(Of(role));
        return (Find("hats_col_ra", ColumnRole.Ra), Find("hats_col_dec", ColumnRole.Dec)) is ({ } ra, { } dec)
            ? (ra, dec)
            : null;
    }

    /// <summary>How to name a role's column, for the end of a message.</summary>
    public static string Remedy(ColumnRole role) =>
        $"--column {role.ToString().ToLowerInvariant()}=NAME (CatalogOptions.Columns)";

    /// <summary>The error for a column that the user named and that is not there.</summary>
    public static UncleValException NoSuchColumn(string table, string name, ColumnRole role, ColumnFinder columns) =>
        new($"'{table}' has no column '{name}'. Correct {Remedy(role)}. Its columns are: {columns}.");
}
