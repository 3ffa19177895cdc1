using System.IO.Enumeration;

namespace UncleVal.Conventions.Surveys;

/// <summary>The table of surveys. To add one, write its entry in this folder and list it here.</summary>
internal static class KnownSurveys
{
    /// <summary>The first entry that fits a table is taken, so specific entries come before general ones.</summary>
    public static IReadOnlyList<SurveyConvention> All { get; } =
    [
        PanStarrs.Detections,
        Rubin.ForcedSources,
        Rubin.Alerts,
        Rubin.DirectSources,
        Ztf.ForcedInAlerts,
        Ztf.ForcedPhotometry,
        Ztf.Alerts,
        Ztf.Zubercal,
        Ztf.DataRelease,
        Gaia.EpochPhotometry,
        Atlas.ForcedPhotometry,
        AsasSn.SkyPatrol,
        Catalina.DataRelease,
        Simulations.Plasticc,
        Simulations.Snana,
        SkyPortal.Photometry,
        SpaceMissions.Qlp,
        SpaceMissions.Cdips,
        SpaceMissions.Tess,
        SpaceMissions.Kepler,
        SpaceMissions.UnnamedMission,
        SpaceMissions.Wise,
        Aavso.Download,
        Ogle.Photometry,
        PlainTables.Any,
    ];

    /// <summary>The names that a user may choose among, in lower case.</summary>
    public static IEnumerable<string> Choices => All.SelectMany(NamesOf).Distinct();

    /// <summary>The entries that a user means by a name, in which letter case and punctuation do not matter.</summary>
    public static List<SurveyConvention> Named(string name) =>
        [.. All.Where(survey => NamesOf(survey).Any(known => Letters(known) == Letters(name)))];

    /// <summary>The entry for a table.</summary>
    /// <param name="has">Whether the table has a column.</param>
    /// <param name="fileName">The name of its file, without the extension.</param>
    /// <param name="chosen">The survey that the user named, or null.</param>
    public static SurveyConvention Recognise(Func<string, bool> has, string fileName, string? chosen)
    {
        List<SurveyConvention> candidates = chosen is null ? [.. All] : Named(chosen);
        bool HasMarks(SurveyConvention survey) => survey.Marks.Any(marks => marks.Split(" + ").All(has));
        bool HasFileName(SurveyConvention survey) =>
            survey.Photometry.Any(names => has(names.Value))
            && survey.FileNames.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, fileName));

        // If nothing matches, take the survey's last entry, which is its most general.
        return candidates.Find(HasMarks) ?? candidates.Find(HasFileName) ?? candidates[^1];
    }

    private static IEnumerable<string> NamesOf(SurveyConvention survey) =>
        survey.Name is null ? survey.Aliases : [survey.Name.ToLowerInvariant(), .. survey.Aliases];

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
