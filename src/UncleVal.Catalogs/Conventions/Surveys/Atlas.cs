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
            Marks =
            [
                ["uJy", "duJy", "F"],
            ],
            Photometry = [new("uJy", "duJy")],
            Image = ImageKind.Difference,
            FluxUnit = "uJy",
            Names = new() { [ColumnRole.Band] = ["F"] },
            Flags = [new("err")],
        };
}
