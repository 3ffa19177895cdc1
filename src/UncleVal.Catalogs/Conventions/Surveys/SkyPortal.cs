using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>SkyPortal and Fritz, which hold the photometry of many instruments.</summary>
internal static class SkyPortal
{
    /// <summary>Filters of other instruments keep their full names, so that no two instruments share a band.</summary>
    public static SurveyConvention Photometry { get; } =
        new("SkyPortal", "photometry", "https://skyportal.io/docs/api.html")
        {
            Aliases = ["fritz"],
            Marks = ["mag + magsys + limiting_mag", "flux + fluxerr + zp + magsys"],
            Photometry = [new("flux"), Magnitude("mag")],
            Names = new() { [ColumnRole.Id] = ["obj_id"] },
            BandCodes = new()
            {
                ["ztfg"] = "g",
                ["ztfr"] = "r",
                ["ztfi"] = "i",
                ["atlasc"] = "c",
                ["atlaso"] = "o",
            },
            NonDetections = [FlagRule.Null("flux"), FlagRule.Null("mag")],
        };
}
