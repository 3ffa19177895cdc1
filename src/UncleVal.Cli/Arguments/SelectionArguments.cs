using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Microsoft.ML;
using UncleVal.Cli.Text;
using static UncleVal.Cli.Arguments.OptionSetters;

namespace UncleVal.Cli.Arguments;

/// <summary>
/// The options that choose the light curves to use, shared by <c>train</c>, <c>evaluate</c> and <c>inspect</c>.
/// </summary>
internal sealed class SelectionArguments
{
    private readonly Option<string> preset = new("--preset")
    {
        Description = "The recipe to start from. Other options override it.",
    };
    private readonly Option<double?> validationStart = Boundary(
        "--validation-start",
        "validation",
        new SplitBoundaries().ValidationStart
    );
    private readonly Option<double?> testStart = Boundary("--test-start", "test", new SplitBoundaries().TestStart);
    private readonly OptionSetters setters;

    /// <summary>Adds the options to a command.</summary>
    public SelectionArguments(Command command)
    {
        command.Add(preset.AcceptOnlyFromAmong("default", "classic"));
        setters = new OptionSetters(command);
        setters.Add(
            "--variability-filter",
            EnumNames.All<VariabilityFilter>("|"),
            "How variable stars are left out.",
            (o, text) => o.VariabilityFilter = EnumNames.Parse<VariabilityFilter>(text)
        );
        AddThreshold(
            "--max-amplitude",
            "the range of magnitudes",
            t => t.MagnitudeAmplitude,
            (t, x) => t with { MagnitudeAmplitude = x }
        );
        AddThreshold(
            "--amplitude-error",
            "the magnitude error below which a point counts for the range",
            t => t.MaxMagnitudeError,
            (t, x) => t with { MaxMagnitudeError = x }
        );
        AddThreshold(
            "--flux-outlier",
            "the distance from the median in errors",
            t => t.FluxOutlier,
            (t, x) => t with { FluxOutlier = x }
        );
        AddThreshold(
            "--deviation-outlier",
            "that distance in standard deviations",
            t => t.DeviationOutlier,
            (t, x) => t with { DeviationOutlier = x }
        );
        AddThreshold(
            "--autocorrelation",
            "the autocorrelation times the length",
            t => t.Autocorrelation,
            (t, x) => t with { Autocorrelation = x }
        );

        setters.AddSwitch(
            "--point-sources-only",
            "Keep only objects with an extendedness below 0.5.",
            (o, on) => o.Cuts = o.Cuts with { PointSourcesOnly = on },
            "--point-sources"
        );
        setters.Add(
            "--max-magnitude",
            "MAG",
            "Keep only objects brighter than this.",
            (o, text) => o.Cuts = o.Cuts with { MaxMagnitude = Number(text) },
            "--max-mag"
        );
        setters.Add("--min-color", "MAG", "Keep only objects whose g - r is at least this.", (o, text) =>
            o.Cuts = o.Cuts with { MinColor = Number(text) }
        );
        setters.Add("--max-color", "MAG", "Keep only objects whose g - r is below this.", (o, text) =>
            o.Cuts = o.Cuts with { MaxColor = Number(text) }
        );
        setters.AddList(
            "--exclude-visits",
            "ID,...|FILE",
            "Visits to leave out. The file is any table with a column of visits or exposures, or a list of ids.",
            (o, items) => o.Cuts = o.Cuts with { ExcludedVisits = [.. items.SelectMany(Visits)] }
        );
        setters.Add(
            "--epochs-per-curve",
            "N|all",
            "Draw this many measurements from a curve at each step, and leave out shorter curves.",
            (o, text) => o.EpochsPerCurve = text == "all" ? null : Integer(text)
        );
        command.Add(validationStart);
        command.Add(testStart);
    }

    /// <summary>The preset, with what the other options change.</summary>
    public UncleCalibrateOptions Options(ParseResult parsed)
    {
        UncleCalibrateOptions options = setters.Apply(
            parsed,
            parsed.GetValue(preset) == "classic" ? UncleCalibrateOptions.Classic() : new()
        );
        if (
            options.VariabilityFilter != VariabilityFilter.Classic
            && options.ClassicThresholds != new ClassicThresholds()
        )
        {
            throw new ArgumentException(
                "The thresholds of the classic variability tests need --variability-filter classic."
            );
        }

        if (parsed.GetResult("--require-object-properties") is OptionResult { Implicit: false } required)
            options.Cuts = options.Cuts with { RequireObjectProperties = required.GetValueOrDefault<bool>() };
        options.Splits = new SplitBoundaries(
            parsed.GetValue(validationStart) ?? options.Splits.ValidationStart,
            parsed.GetValue(testStart) ?? options.Splits.TestStart
        );
        return options;
    }

    private static Option<double?> Boundary(string name, string split, double byDefault) =>
        new(name)
        {
            HelpName = "X",
            Description =
                $"Where the {split} split starts among the objects' hashes in [0, 1). The default is {byDefault}.",
        };

    private static IReadOnlyList<long> Visits(string item)
    {
        if (long.TryParse(item, CultureInfo.InvariantCulture, out long id))
            return [id];
        if (!File.Exists(item) && !item.Contains("://", StringComparison.Ordinal))
            throw new FormatException("visit ids or a file that lists them");
        return new MLContext().Data.LoadVisitIds(item);
    }

    private void AddThreshold(
        string name,
        string what,
        Func<ClassicThresholds, double> get,
        Func<ClassicThresholds, double, ClassicThresholds> with
    ) =>
        setters.Add(
            name,
            "X|off",
            $"The classic filter's limit on {what}. The default is {get(new ClassicThresholds())}.",
            (o, text) =>
                o.ClassicThresholds = with(
                    o.ClassicThresholds,
                    text is "off" or "inf" ? double.PositiveInfinity : Number(text)
                )
        );
}
