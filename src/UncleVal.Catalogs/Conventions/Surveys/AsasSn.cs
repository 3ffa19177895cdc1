using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The All-Sky Automated Survey for Supernovae.</summary>
internal static class AsasSn
{
    /// <summary>What stands for an error that was not measured. A bright star's true error may be larger.</summary>
    private const double NoError = 99.99;

    /// <summary>The cameras ba to bh had V filters. All later ones, bA to bH among them, have g.</summary>
    private static readonly Dictionary<string, string> BandOfCamera = (
        from unit in "bc"
        from letter in "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
        select KeyValuePair.Create($"{unit}{letter}", unit == 'b' && letter is >= 'a' and <= 'h' ? "V" : "g")
    ).ToDictionary();

    /// <summary>Both versions of Sky Patrol, and the database of variable stars.</summary>
    public static SurveyConvention SkyPatrol { get; } =
        new("ASAS-SN", "Sky Patrol", "https://github.com/asas-sn/skypatrol")
        {
            Marks =
            [
                "asas_sn_id",
                "phot_filter + camera",
                "phot_filter + limit",
                "hjd + camera + mag_err + flux_err",
                "jd + camera + limit + flux_err",
            ],
            Photometry = [new("flux"), Magnitude("mag")],
            Image = ImageKind.Direct,
            FluxUnit = "mJy",
            Names = new()
            {
                [ColumnRole.Id] = ["asas_sn_id"],
                [ColumnRole.Band] = ["phot_filter", "filter", "band", "camera"],
            },
            BandCodes = BandOfCamera,
            SoleBand = "V",
            Flags = [FlagRule.Word("quality", "B")],

            // Below 5σ the magnitude is a limit, with an error of 99.99, but the flux is still a measurement.
            NonDetections = [new("flux_err") { MarksNumber = error => Math.Abs(error - NoError) < 0.01 }],
        };
}
