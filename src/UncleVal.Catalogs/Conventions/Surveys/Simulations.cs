namespace UncleVal.Conventions.Surveys;

/// <summary>The tables of SNANA, the program behind the PLAsTiCC and ELAsTiCC challenges.</summary>
internal static class Simulations
{
    /// <summary>That of files which do not state theirs. Newer ones have 31.4, and say so in ZP_FLUXCAL.</summary>
    private const double SnanaZeroPoint = 27.5;

    /// <summary>A point that is not <c>detected</c> is still a forced measurement.</summary>
    public static SurveyConvention Plasticc { get; } =
        new("PLAsTiCC", "light curves", "https://arxiv.org/abs/1810.00001")
        {
            Marks = ["passband + flux + detected", "passband + flux + detected_bool"],
            Photometry = [new("flux")],
            Image = ImageKind.Difference,
            ZeroPoint = SnanaZeroPoint,
            BandCodes = new()
            {
                ["0"] = "u",
                ["1"] = "g",
                ["2"] = "r",
                ["3"] = "i",
                ["4"] = "z",
                ["5"] = "y",
            },
        };

    /// <summary>Its <c>ZEROPT</c> is that of the image, and has already been applied.</summary>
    public static SurveyConvention Snana { get; } =
        new("SNANA", "light curves", "https://github.com/RickKessler/SNANA")
        {
            Marks = ["FLUXCAL", "PTROBS_MIN"],
            Photometry = [new("FLUXCAL")],
            Image = ImageKind.Difference,
            ZeroPoint = SnanaZeroPoint,
            Names = new()
            {
                [ColumnRole.Id] = ["SNID"],
                [ColumnRole.Band] = ["BAND", "FLT"],
                [ColumnRole.ZeroPoint] = ["ZP_FLUXCAL"],
            },
            UnsupportedFits =
                "is one of SNANA's pair of HEAD and PHOT files, which cannot be read as they are. Write one table "
                + "with a row for each measurement and its SNID; sncosmo.read_snana_fits reads the pair.",
        };
}
