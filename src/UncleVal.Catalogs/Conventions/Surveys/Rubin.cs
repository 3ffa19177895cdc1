using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>
/// The Vera C. Rubin Observatory: DP0.2, DP1, DP2 and alerts, also as Fink and other brokers pass them on.
/// </summary>
internal static class Rubin
{
    public static SurveyConvention ForcedSources { get; } =
        new("Rubin", "forced sources", "https://sdm-schemas.lsst.io/dp1.html")
        {
            Aliases = ["lsst"],
            Marks = ["psfDiffFlux"],
            Photometry = [Direct("psfFlux"), Direct("scienceFlux"), Difference("psfDiffFlux"), Difference("diffFlux")],
            IsStrict = true,
            FluxUnit = "nJy",
            HasRubinCamera = true,
            ExpectedFlags = PlainTables.PixelFlags,
            RecommendedFlags =
            [
                FlagRule.True("pixelFlags_edge"),
                FlagRule.True("invalidPsfFlag"),
                FlagRule.True("diff_PixelFlags_nodataCenter") with
                {
                    Image = ImageKind.Difference,
                },
            ],
        };

    /// <summary>
    /// Here <c>psfFlux</c> is the difference flux. DP0.2 and ELAsTiCC call the two psFlux and totFlux.
    /// </summary>
    public static SurveyConvention Alerts { get; } =
        ForcedSources with
        {
            Form = "alerts",
            Documentation = "https://sdm-schemas.lsst.io/apdb.html",
            Aliases = ["lsst", "fink", "elasticc"],
            Marks =
            [
                "psFlux",
                "totFlux",
                "psfFlux + scienceFlux",
                "psfFlux + diaSourceId",
                "psfFlux + diaForcedSourceId",
                "psfFlux + reliability",
                "psfFlux + diaSource",
                "psfFlux + prvDiaSources",
                "psfFlux + prvDiaForcedSources",
            ],
            Photometry = [Direct("scienceFlux"), Direct("totFlux"), Difference("psfFlux"), Difference("psFlux")],
            AreAlerts = true,

            // A dipole is left by an image and a template that do not line up. It does not touch the direct flux.
            Flags = [FlagRule.True("isDipole") with { Image = ImageKind.Difference }],
            NonDetections = [Failed("psfFlux"), Failed("scienceFlux")],
        };

    public static SurveyConvention DirectSources { get; } =
        ForcedSources with
        {
            Marks = ["psfFlux", "psfFluxErr", "scienceFlux"],
        };

    /// <summary>
    /// Where a fit fails, an alert has a flux of exactly 0 beside an ordinary error, and no flag. Such stars are mostly
    /// saturated, and their other flux then scatters by tens of per cent.
    /// </summary>
    private static FlagRule Failed(string flux) =>
        new(flux)
        {
            MarksNumber = value => value == 0,
            Label = "flux exactly 0",
            SpoilsEveryFlux = true,
        };
}
