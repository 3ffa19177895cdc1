namespace UncleVal.Conventions.Surveys;

/// <summary>Pan-STARRS 1.</summary>
internal static class PanStarrs
{
    /// <summary>The least share of the PSF that must fall on good pixels, as in the archive's own examples.</summary>
    private const double MinGoodPixels = 0.9;

    /// <summary>The tables Detection and ForcedWarpMeasurement. Their <c>zp</c> has already been applied.</summary>
    public static SurveyConvention Detections { get; } =
        new("Pan-STARRS", "detections", "https://outerspace.stsci.edu/display/PANSTARRS/PS1+Detection+table+fields")
        {
            Aliases = ["ps1"],
            Marks =
            [
                "psfFlux + psfQfPerfect",
                "psfFlux + obsTime + filterID",
                "psfFlux + obsTime + objID",
                "psfFlux + detectID",
                "FpsfFlux",
            ],
            Photometry = [new("psfFlux"), new("FpsfFlux")],
            Image = ImageKind.Direct,
            FluxUnit = "Jy",
            Names = new() { [ColumnRole.Time] = ["obsTime"], [ColumnRole.Visit] = ["imageID"] },
            BandCodes = new(PlainTables.FilterNumbers) { ["4"] = "z", ["5"] = "y" },
            Flags = [FlagRule.Below("psfQfPerfect", MinGoodPixels), FlagRule.Below("FpsfQfPerfect", MinGoodPixels)],
        };
}
