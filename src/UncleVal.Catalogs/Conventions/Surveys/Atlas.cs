namespace UncleVal.Conventions.Surveys;

/// <summary>The Asteroid Terrestrial-impact Last Alert System.</summary>
internal static class Atlas
{
    /// <summary>
    /// The server measures difference images unless it is asked not to, and its files do not say which.
    /// </summary>
    public static SurveyConvention ForcedPhotometry { get; } =
        new("ATLAS", "forced photometry", "https://fallingstar-data.com/forcedphot/resultdesc/")
        {
            Marks = ["uJy + duJy + F"],
            Photometry = [new("uJy", "duJy")],
            Image = ImageKind.Difference,
            FluxUnit = "uJy",
            Names = new() { [ColumnRole.Band] = ["F"] },

            // The cuts and the dates are those of the server's FAQ. Positions and the PSF's axes are in pixels.
            Flags =
            [
                new("err"),
                FlagRule.AtLeast("duJy", 10_000),
                FlagRule.Outside("x", 100, 10_460),
                FlagRule.Outside("y", 100, 10_460),
                FlagRule.Outside("maj", 1.6, 5),
                FlagRule.Outside("min", 1.6, 5),
                FlagRule.Outside("apfit", -1, -0.1),
                FlagRule.Outside("mag5sig", 17, double.PositiveInfinity),
                FlagRule.Outside("Sky", 17, double.PositiveInfinity),
            ],
            TemplateChanges = [58_417, 58_882],
        };
}
