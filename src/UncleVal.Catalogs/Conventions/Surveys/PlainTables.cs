using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The names that people give to columns, which every survey's entry falls back on.</summary>
internal static class PlainTables
{
    public const string DiaObjectId = "diaObjectId";
    public const string CcdVisitId = "ccdVisitId";

    /// <summary>The second column of a table without a header. Its numbers tell whether it is a magnitude.</summary>
    public const string UnnamedValue = "value";

    /// <summary>The column that says whether a magnitude or a zero point is AB or Vega.</summary>
    public const string MagnitudeSystem = "magsys";

    /// <summary>Ids that two tables may spell differently and still mean the same.</summary>
    public static readonly string[] ObjectIds = ["objectId", "objId", "oid", "id"];

    /// <summary>In any table, columns of these names hold the filter numbers that ZTF and Pan-STARRS share.</summary>
    public static readonly string[] FilterNumberColumns = ["filterid", "fid"];

    public static readonly Dictionary<string, string> FilterNumbers = new()
    {
        ["1"] = "g",
        ["2"] = "r",
        ["3"] = "i",
    };

    public static readonly string[] PixelFlags =
    [
        "pixelFlags_suspect",
        "pixelFlags_saturated",
        "pixelFlags_cr",
        "pixelFlags_bad",
    ];

    public static SurveyConvention Any { get; } =
        new(null, "plain table", "docs/catalogs.md")
        {
            Aliases = ["none"],
            Photometry =
            [
                Direct("psfFlux"),
                Difference("psfDiffFlux"),
                new("flux"),
                Magnitude("psfMag"),
                Magnitude("mag"),
                Magnitude("magnitude"),
                Difference("diffFlux"),
                Relative("relativeFlux"),
                Relative("relFlux"),
                Relative("normalizedFlux"),
                Relative("normFlux"),
                new(UnnamedValue),
            ],
            Flags = [.. PixelFlags.Select(name => new FlagRule(name)), new("catflags"), new("flags"), new("flag")],
            NonDetections =
            [
                FlagRule.True("upperLimit"),
                FlagRule.True("isUpperLimit"),
                FlagRule.True("isLimit"),
                FlagRule.Word("l_mag", "<", ">"),
            ],
            Names = new()
            {
                [ColumnRole.Id] =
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
                    "targetId",
                    "target",
                    "sourceName",
                    "starName",
                    "star",
                ],
                [ColumnRole.Band] = ["band", "filterName", "filterId", "filterCode", "filter", "passband", "fid"],
                [ColumnRole.Time] =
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
                    "BJD_TDB",
                    "HJD_UTC",
                    "JD_UTC",
                    "t",
                ],
                [ColumnRole.Visit] = ["visit", "visitId", CcdVisitId],
                [ColumnRole.Detector] = ["detector", "detectorId"],
                [ColumnRole.Ra] = ["coord_ra", "objra", "object_ra", "ra", "RAJ2000", "RA_ICRS", "RAdeg"],
                [ColumnRole.Dec] = ["coord_dec", "objdec", "object_dec", "dec", "decl", "DEJ2000", "DE_ICRS", "DEdeg"],
                [ColumnRole.Seeing] = ["seeing"],
                [ColumnRole.SkyBg] = ["skyBg"],
                [ColumnRole.ExpTime] = ["expTime", "exposureTime"],
                [ColumnRole.ZeroPoint] = ["zp", "zeroPoint", "zpt", "zeropt", "magzp", "zpMag", "magZero"],
            },
        };

    /// <summary>The usual names of a role, the most specific first.</summary>
    public static string[] NamesOf(ColumnRole role) => Any.Names.GetValueOrDefault(role, []);
}
