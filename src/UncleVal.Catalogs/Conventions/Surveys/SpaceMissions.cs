namespace UncleVal.Conventions.Surveys;

/// <summary>The light-curve files of Kepler, K2 and TESS, in electrons a second.</summary>
internal static class SpaceMissions
{
    /// <summary>
    /// Attitude tweak, safe mode, coarse point, Earth point and desaturation: bits that both missions share.
    /// </summary>
    private const long BadPointing = 1 | 2 | 4 | 8 | 32;

    /// <summary>Also manual exclusion, detector anomaly, no data and thruster firing.</summary>
    private const long BadForKepler = BadPointing | 256 | 16384 | 65536 | 1048576;

    /// <summary>Also Argabrightening, manual exclusion and bad calibration.</summary>
    private const long BadForTess = BadPointing | 16 | 128 | 16384;

    public static SurveyConvention Kepler { get; } =
        new("Kepler", "light curve", "https://archive.stsci.edu/kepler/manuals/archive_manual.pdf")
        {
            Aliases = ["k2"],
            Marks =
            [
                ["KEPLERID", "TIME"],
                ["SAP_QUALITY"],
            ],
            Photometry = [new("PDCSAP_FLUX"), new("SAP_FLUX")],
            Image = ImageKind.Direct,
            Names = new()
            {
                [ColumnRole.Id] = ["KEPLERID"],
                [ColumnRole.Visit] = ["CADENCENO"],
                [ColumnRole.Ra] = ["RA_OBJ"],
                [ColumnRole.Dec] = ["DEC_OBJ"],
            },
            SoleBand = "Kepler",

            // A star of magnitude 12 gives 1.74e5 electrons a second.
            ZeroPoint = 25.10,

            // BJD − 2454833.
            TimeOrigin = 54832.5,
            Flags = [FlagRule.AnyBit("SAP_QUALITY", BadForKepler), FlagRule.AnyBit("QUALITY", BadForKepler)],
        };

    public static SurveyConvention Tess { get; } =
        Kepler with
        {
            Name = "TESS",
            Documentation = "https://archive.stsci.edu/missions/tess/doc/EXP-TESS-ARC-ICD-TM-0014.pdf",
            Aliases = [],
            Marks =
            [
                ["TICID", "TIME"],
                ["PDCSAP_FLUX"],
                ["SAP_FLUX", "QUALITY"],
            ],
            Names = new(Kepler.Names) { [ColumnRole.Id] = ["TICID"] },
            SoleBand = "TESS",

            // A star of magnitude 10 gives 1.5e4 electrons a second.
            ZeroPoint = 20.44,

            // BJD − 2457000.
            TimeOrigin = 56999.5,
            Flags = [FlagRule.AnyBit("QUALITY", BadForTess)],
        };
}
