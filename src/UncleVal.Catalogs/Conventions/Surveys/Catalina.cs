using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The Catalina surveys, whose unfiltered magnitudes are tied to V.</summary>
internal static class Catalina
{
    /// <summary>
    /// <c>Blend</c> says that a source has a close neighbour, not that it was measured badly, so it cuts nothing.
    /// </summary>
    public static SurveyConvention DataRelease { get; } =
        new("Catalina", "data release", "http://nesssi.cacr.caltech.edu/DataRelease/")
        {
            Aliases = ["crts", "css"],
            Marks = ["MasterID + mag", "mag + magerr + mjd + blend"],
            Photometry = [Magnitude("mag")],
            Image = ImageKind.Direct,
            Names = new() { [ColumnRole.Id] = ["MasterID"] },
            SoleBand = "V",
        };
}
