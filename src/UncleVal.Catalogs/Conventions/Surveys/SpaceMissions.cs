using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>WISE, and the light curves of Kepler, K2 and TESS as the missions and lightkurve write them.</summary>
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
            Marks = ["KEPLERID + TIME", "TELESCOP=Kepler", "SAP_QUALITY", "QUARTER + CADENCENO"],
            PartNames = ["QUARTER", "CAMPAIGN", "SECTOR"],
            Photometry = [new("FLUX"), new("PDCSAP_FLUX"), new("SAP_FLUX")],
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
            HasCorrectedTimes = true,
            Flags = [FlagRule.AnyBit("SAP_QUALITY", BadForKepler), FlagRule.AnyBit("QUALITY", BadForKepler)],
        };

    public static SurveyConvention Tess { get; } =
        Kepler with
        {
            Name = "TESS",
            Documentation = "https://archive.stsci.edu/missions/tess/doc/EXP-TESS-ARC-ICD-TM-0014.pdf",
            Aliases = [],
            Marks = ["TICID + TIME", "TELESCOP=TESS", "MISSION=TESS", "SECTOR + CADENCENO"],
            Names = new(Kepler.Names) { [ColumnRole.Id] = ["TICID"] },
            SoleBand = "TESS",

            // A star of magnitude 10 gives 1.5e4 electrons a second.
            ZeroPoint = 20.44,

            // BJD − 2457000.
            TimeOrigin = 56999.5,
            Flags = [FlagRule.AnyBit("QUALITY", BadForTess), FlagRule.AnyBit("SAP_QUALITY", BadForTess)],
        };

    public static SurveyConvention UnnamedMission { get; } =
        Tess with
        {
            Marks = ["PDCSAP_FLUX", "SAP_FLUX + QUALITY", "FLUX + CADENCENO", "FLUX + CENTROID_COL"],
            Note = "Nothing names the mission, so TESS is assumed. For Kepler or K2, give CatalogOptions.Survey.",
        };

    /// <summary>
    /// Fluxes are relative to the star's TESS magnitude. The flattened ones have lost the star's own variability, but
    /// only they have errors.
    /// </summary>
    public static SurveyConvention Qlp { get; } =
        Tess with
        {
            Documentation = "https://archive.stsci.edu/hlsp/qlp",
            Marks = ["SAP_FLUX + KSPSAP_FLUX_ERR", "SAP_FLUX + DET_FLUX_ERR"],
            Photometry = [new("SAP_FLUX", "KSPSAP_FLUX_ERR"), new("SAP_FLUX", "DET_FLUX_ERR")],
            Names = new(Tess.Names) { [ColumnRole.ZeroPoint] = ["TESSMAG"] },
            Flags = [new("QUALITY")],
        };

    /// <summary>The magnitude in the smallest aperture, before any trend is removed.</summary>
    public static SurveyConvention Cdips { get; } =
        Tess with
        {
            Documentation = "https://archive.stsci.edu/hlsp/cdips",
            Marks = ["IRM1 + TMID_BJD"],
            Photometry = [Magnitude("IRM1", "IRE1")],
            Names = new(Tess.Names) { [ColumnRole.Time] = ["TMID_BJD"] },
            Flags = [new("IRQ1") { MarksText = quality => quality is not ("G" or "0") }],
        };

    /// <summary>The single exposures of NEOWISE and AllWISE, with the bands side by side.</summary>
    public static SurveyConvention Wise { get; } =
        new("WISE", "exposures", "https://wise2.ipac.caltech.edu/docs/release/neowise/expsup/sec2_1a.html")
        {
            Aliases = ["neowise"],
            Marks = ["mpro", "mpro_ep"],
            Photometry = [Magnitude("mpro", "sigmpro"), Magnitude("mpro_ep", "sigmpro_ep")],
            IsVega = true,

            // IRSA numbers the positions of an uploaded list in cntr_01.
            Names = new() { [ColumnRole.Id] = ["cntr_01", "source_id_mf", "cntr_mf"] },
            DetectionId = "source_id",
            Flags = [FlagRule.Below("qual_frame", 1), FlagRule.Outside("qi_fact", 0, double.PositiveInfinity)],
        };
}
