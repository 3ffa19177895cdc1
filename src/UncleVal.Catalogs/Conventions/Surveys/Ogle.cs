using static UncleVal.Conventions.Surveys.PhotometryNames;

namespace UncleVal.Conventions.Surveys;

/// <summary>The Optical Gravitational Lensing Experiment.</summary>
internal static class Ogle
{
    /// <summary>
    /// Files without a header: HJD, magnitude and error, and from the Early Warning System also seeing and sky.
    /// </summary>
    public static SurveyConvention Photometry { get; } =
        new("OGLE", "photometry", "https://ogle.astrouw.edu.pl/ogle4/ews/ews.html")
        {
            FileNames = ["OGLE-*", "phot", "*blg-*phot", "*lmc-*phot", "*smc-*phot", "*gd-*phot", "*dg-*phot"],
            Photometry = [Magnitude(PlainTables.UnnamedValue, "error")],
            Names = new() { [ColumnRole.Seeing] = ["col4"], [ColumnRole.SkyBg] = ["col5"] },
            SoleBand = "I",

            // The collection of variable stars gives HJD − 2450000.
            TimeOrigin = 49999.5,
            HasCorrectedTimes = true,

            // The seeing is in pixels, which have this size in OGLE-III and OGLE-IV.
            SeeingScale = 0.26,
        };
}
