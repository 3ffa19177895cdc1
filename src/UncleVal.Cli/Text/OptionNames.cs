using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace UncleVal.Cli.Text;

/// <summary>
/// Rewords a library's message for the command line. A library names an option as <c>TypeName.Property</c>, with or
/// without <c>= value</c>, and an operation as <c>Method()</c>. These become the flag and the command. Text in single
/// quotes is the user's own, and stays as it is.
/// </summary>
internal static partial class OptionNames
{
    /// <summary>
    /// The flags that are not simply the property's name with hyphens, as --flux-unit is for FluxUnit.
    /// </summary>
    internal static readonly Dictionary<string, string> IrregularFlags = new()
    {
        ["CatalogOptions.Columns"] = "--column",
        ["CatalogOptions.MatchRadiusArcsec"] = "--match-radius",
        ["CatalogOptions.Region"] = "--cone",
        ["ClassicThresholds.MagnitudeAmplitude"] = "--max-amplitude",
        ["ClassicThresholds.MaxMagnitudeError"] = "--amplitude-error",
        ["DetrendOptions.KeepReportedErrors"] = "--keep-errors",
        ["DetectVariabilityOptions.Filter"] = "--variability-filter",
        ["EvaluationOptions.MagnitudeBinWidth"] = "--magnitude-bin",
        ["PeriodSearchOptions.JoinRadiusArcsec"] = "--join-radius",
        ["ScoringOptions.ReplaceColumns"] = "--replace",
        ["SimulationOptions.FlaggedFraction"] = "--flagged",
        ["SimulationOptions.OutlierFraction"] = "--outliers",
        ["SimulationOptions.VariableFraction"] = "--variables",
        ["SimulationOptions.DaysBetweenNights"] = "--days-apart",
        ["SimulationOptions.EpochsPerNight"] = "--per-night",
        ["TapOptions.DiaObjects"] = "--dia",
        ["TapOptions.TokenVariable"] = "--token-env",
        ["TrainingCuts.ExcludedVisits"] = "--exclude-visits",
        ["UncleCalibrateOptions.CheckpointPath"] = "--checkpoint",
        ["UncleCalibrateOptions.TensorBoardDirectory"] = "--tensorboard",
    };

    private static readonly Dictionary<string, string> CommandOfMethod = new()
    {
        ["Detrend"] = "detrend",
        ["EvaluateCalibration"] = "evaluate",
        ["ExportOnnx"] = "export",
        ["FetchLightCurves"] = "fetch --cone",
        ["FetchQuery"] = "fetch --query",
        ["FindPeriods"] = "periods",
        ["FindVariables"] = "variables",
        ["InspectCatalog"] = "inspect",
        ["ReportCalibration"] = "evaluate --report",
        ["ScoreCatalog"] = "score",
        ["SimulateSurvey"] = "simulate",
        ["UncleCalibrate"] = "train",
    };

    private static HashSet<string> flags = [];

    /// <summary>Notes which flags the tool has. The runner calls it before any message is written.</summary>
    public static void LearnFlagsOf(IEnumerable<Command> commands) =>
        flags = [.. commands.SelectMany(command => command.Options).Select(option => option.Name)];

    /// <summary>The message in the tool's terms. An option that the tool lacks keeps its name.</summary>
    public static string ToFlags(string message) => Mention().Replace(message, Reword);

    private static string Reword(Match mention)
    {
        if (mention.Groups["parameter"] is { Success: true } parameter)
            return $"--{parameter.Value}";
        if (CommandOfMethod.TryGetValue(mention.Groups["method"].Value, out string? command))
            return $"'uncleval {command}'";
        return mention.Groups["property"].Success ? RewordOption(mention) : mention.Value;
    }

    private static string RewordOption(Match mention)
    {
        string property = mention.Groups["property"].Value;
        string flag = IrregularFlags.GetValueOrDefault($"{mention.Groups["type"].Value}.{property}")
            ?? "--" + WithHyphens(property);
        if (!flags.Contains(flag))
            return mention.Value;

        bool valueFollows = mention.Groups["equals"].Success;
        if (mention.Groups["role"] is { Success: true } role)
            return $"{flag} {role.Value.ToLowerInvariant()}={(valueFollows ? "" : "NAME")}";
        if (mention.Groups["member"] is { Success: true } member)
            return $"{flag} {WithHyphens(member.Value)}";
        return valueFollows ? flag + " " : flag;
    }

    private static string WithHyphens(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    [GeneratedRegex(
        """
            (?<!\w) '.*?' (?!\w)  # Quoted text, which an apostrophe within a word neither opens nor ends.
            | \b the\ (?<parameter> overwrite | model )\ option \b
            | (?<![\w./\\]) (?<method> [A-Z]\w+ ) \(\)
            | (?<![\w./\\]) (?<type> [A-Z]\w* (?:Options|Cuts|Thresholds|Boundaries) ) \. (?<property> [A-Z]\w* )
              (?! [\w/\\] | \.\w )  # Not a part of a path.
              (?: \[ ColumnRole \. (?<role> \w+ ) \] )?
              (?: \ =\ true \b | \ =\ [A-Z]\w+ \. (?<member> [A-Z]\w* ) | (?<equals> \ =\ ) )?
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Mention();
}
