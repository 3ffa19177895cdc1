using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The Zwicky Transient Facility.</summary>
internal static class Ztf
{
    /// <summary>Bit 25 of an image's <c>infobits</c> is set when its calibration failed, as under clouds.</summary>
    private const double BadCalibration = 1 << 25;

    /// <summary>The bulk files of a data release, and the answers of IRSA's light-curve service.</summary>
    public static SurveyConvention DataRelease { get; } =
        new("ZTF", "data release", "https://irsa.ipac.caltech.edu/data/ZTF/docs/releases/dr10/src/dr10.html")
        {
            Marks = ["mag + catflags", "mag + filtercode + oid", "mag + hmjd + clrcoeff"],
            Photometry = [Magnitude("mag")],
            Image = ImageKind.Direct,
            Names = new() { [ColumnRole.Visit] = ["expid"] },

            // A star has an id for each filter and field. The survey matches its own detections within this radius.
            JoinRadiusArcsec = 1.5,
            BandCodes = new(PlainTables.FilterNumbers, StringComparer.OrdinalIgnoreCase)
            {
                ["zg"] = "g",
                ["zr"] = "r",
                ["zi"] = "i",
                ["ZTF_g"] = "g",
                ["ZTF_r"] = "r",
                ["ZTF_i"] = "i",
            },
        };

    /// <summary>The recalibrated release. Its errors are whole numbers, and its files are named by band.</summary>
    public static SurveyConvention Zubercal { get; } =
        DataRelease with
        {
            Form = "Zubercal",
            Documentation = "https://irsa.ipac.caltech.edu/data/ZTF/zubercal/Fields/ReadMe.txt",
            Aliases = ["zubercal"],
            Marks = ["mag + rcidin", "mag + magerr + info + flag"],
            ErrorUnit = "1e-4 mag",
        };

    /// <summary>Also as Fink and ALeRCE pass them on. A row of the history without a magnitude is a limit.</summary>
    public static SurveyConvention Alerts { get; } =
        DataRelease with
        {
            Form = "alerts",
            Documentation = "https://zwickytransientfacility.github.io/ztf-avro-alert/schema.html",
            Aliases = ["fink", "alerce"],
            Marks = ["magpsf + sigmapsf", "mag + isdiffpos"],
            Photometry = [Magnitude("magpsf", "sigmapsf"), Magnitude("mag")],
            Image = ImageKind.Difference,
            Names = [],
            SignColumn = "isdiffpos",
            Flags = [FlagRule.Word("tag", "badquality")],
            NonDetections = [FlagRule.Null("magpsf")],
            AreAlerts = true,
        };

    /// <summary>The forced-photometry service, with the cuts that its guide advises.</summary>
    public static SurveyConvention ForcedPhotometry { get; } =
        DataRelease with
        {
            Form = "forced photometry",
            Documentation = "https://arxiv.org/abs/2305.16279",
            Marks = ["forcediffimflux"],
            Photometry = [new("forcediffimflux", "forcediffimfluxunc")],
            Image = ImageKind.Difference,
            Names = new() { [ColumnRole.ZeroPoint] = ["zpdiff", "magzpsci"], [ColumnRole.Seeing] = ["sciinpseeing"] },

            // The seeing is in pixels.
            SeeingScale = 1.01,

            // 57 and 58 say that there is no reference source, and 62 that the request began before the survey.
            Flags =
            [
                FlagRule.CodesOtherThan("procstatus", 0, 57, 58, 62),
                FlagRule.AtLeast("infobitssci", BadCalibration),
                FlagRule.Above("scisigpix", 25),
                FlagRule.Above("sciinpseeing", 4),
            ],
        };

    public static SurveyConvention ForcedInAlerts { get; } =
        ForcedPhotometry with
        {
            Marks = ["forcediffimflux + fp_hists"],
            AreAlerts = true,
        };
}
