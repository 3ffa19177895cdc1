using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The All-Sky Automated Survey for Supernovae.</summary>
internal static class AsasSn
{
    /// <summary>A limit has a magnitude error of 99.99 or 99.999.</summary>
    private const double LimitError = 99;

    /// <summary>Both versions of Sky Patrol, and the database of variable stars.</summary>
    public static SurveyConvention SkyPatrol { get; } =
        new("ASAS-SN", "Sky Patrol", "https://github.com/asas-sn/skypatrol")
        {
            Marks =
            [
                ["asas_sn_id"],
                ["phot_filter", "camera"],
                ["phot_filter", "limit"],
                ["hjd", "camera", "mag_err", "flux_err"],
            ],
            Photometry = [new("flux"), Magnitude("mag")],
            Image = ImageKind.Direct,
            FluxUnit = "mJy",
            Names = new() { [ColumnRole.Id] = ["asas_sn_id"], [ColumnRole.Band] = ["phot_filter"] },

            // Files from before the change to g have no column of filters.
            SoleBand = "V",
            Flags = [FlagRule.Word("quality", "B")],
            NonDetections = [FlagRule.AtLeast("mag_err", LimitError)],
        };
}
