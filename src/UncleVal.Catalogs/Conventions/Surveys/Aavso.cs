using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The American Association of Variable Star Observers.</summary>
internal static class Aavso
{
    public static SurveyConvention Download { get; } =
        new("AAVSO", "download", "https://www.aavso.org/format-data-file")
        {
            Marks = ["Magnitude + Observer Code", "mag + uncert + obscode", "mag + uncert + by"],
            Photometry = [Magnitude("Magnitude"), Magnitude("mag", "uncert")],
            Names = new() { [ColumnRole.Id] = ["Star Name"] },
            HasTypedNames = true,

            // T marks an observation that was found to be discrepant.
            Flags = [FlagRule.Word("Validation Flag", "T")],
            NonDetections = [FlagRule.True("fainterThan")],
        };
}
