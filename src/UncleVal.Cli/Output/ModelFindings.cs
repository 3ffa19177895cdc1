using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>What training found, in sentences that could stand in a paper.</summary>
internal static class ModelFindings
{
    public const string Floor = "floor";

    /// <summary>A floor below this many magnitudes stands for none.</summary>
    private const double NoFloor = 1e-6;

    /// <summary>A factor within this many standard errors of 1 is not known to differ from it.</summary>
    private const double Significance = 2;

    /// <summary>A change of u by less than this share is not worth a mention.</summary>
    private const double MinEffect = 0.01;

    /// <summary>Bright and faint stars are told apart when their u differs by this ratio in some band.</summary>
    private const double MinBrightnessRatio = 1.05;

    /// <summary>Stars differ from each other, so a few validation stars may miss a width of 1 by this much.</summary>
    private const double MaxWidthMiss = 0.1;

    /// <summary>Three standard errors of the robust width of n Gaussian residuals are this over √n.</summary>
    private const double WidthNoise = 3.5;

    /// <summary>Each is a paragraph. A model of format version 1 has few of the figures.</summary>
    public static IEnumerable<string> Of(TrainingSummary summary)
    {
        string?[] findings =
        [
            Misses(summary),
            Factors(summary),
            Brightness(summary),
            Floors(summary),
            Dependence(summary),
            Visits(summary),
            Comparison(summary),
        ];
        return findings.OfType<string>();
    }

    public static bool IsAbsentFloor(ModelQuantity quantity) => quantity is { Name: Floor, Value: < NoFloor };

    /// <summary>Such as "+0.045 ± 0.004".</summary>
    public static string Gain(ModelCandidate candidate) =>
        (candidate.Gain > 0 ? "+" : "") + NumberText.WithUncertainty(candidate.Gain, candidate.GainUncertainty);

    /// <summary>
    /// A model that stopped early, or is too simple for its data, does not give the errors' true factor.
    /// </summary>
    private static string? Misses(TrainingSummary summary)
    {
        static bool IsWrong(ValidationWidth width) =>
            Math.Abs(width.After - 1) > MaxWidthMiss + (WidthNoise / Math.Sqrt(width.Count));

        string[] bands = [.. summary.ValidationWidths.Where(IsWrong).Select(width => width.Band)];
        return bands.Length == 0
            ? null
            : $"The validation stars' corrected errors are still wrong in {NumberText.List(bands)} (see the widths), "
                + "so the figures that follow describe this model, and not the catalog's true errors.";
    }

    private static string? Factors(TrainingSummary summary)
    {
        static string VerdictOf(ErrorFactor factor)
        {
            if (Math.Abs(factor.Value - 1) <= Significance * factor.Uncertainty)
                return "right within the uncertainty, with a factor of";
            return factor.Value > 1 ? "too small by a factor of" : "too large by a factor of";
        }

        static string Describe(ErrorFactor factor)
        {
            bool isInverted = 1 - factor.Value > Significance * factor.Uncertainty;
            double value = isInverted ? 1 / factor.Value : factor.Value;
            return $"{NumberText.WithUncertainty(value, value * factor.Uncertainty / factor.Value)} in {factor.Band}";
        }

        if (summary.ErrorFactors.Count == 0)
            return null;
        IEnumerable<string> clauses = summary
            .ErrorFactors.GroupBy(VerdictOf)
            .Select(bands => $"{bands.Key} {NumberText.List(bands.Select(Describe))}");
        return $"The typical reported error is {string.Join("; ", clauses)}.";
    }

    private static string? Brightness(TrainingSummary summary)
    {
        ErrorFactor? steepest = summary
            .ErrorFactors.Where(FollowsBrightness)
            .MaxBy(factor => Math.Abs(Math.Log(factor.BrightValue / factor.FaintValue)));
        if (steepest is null)
            return null;

        static string At(double u, double magnitude, string stars) =>
            $"{NumberText.Factor(u)} for {stars} stars" + (double.IsFinite(magnitude) ? $" ({magnitude:F1} mag)" : "");

        string where = summary.Bands.Count > 1 ? $", most of all in {steepest.Band}: there it is" : ": it is";
        return $"The factor u that corrects the errors changes with brightness{where} "
            + $"{At(steepest.BrightValue, steepest.BrightMagnitude, "bright")} and "
            + $"{At(steepest.FaintValue, steepest.FaintMagnitude, "faint")}.";
    }

    private static bool FollowsBrightness(ErrorFactor factor) =>
        factor.BrightValue / factor.FaintValue is > MinBrightnessRatio or < 1 / MinBrightnessRatio;

    private static string? Floors(TrainingSummary summary)
    {
        ModelQuantity[] floors = [.. summary.Quantities.Where(quantity => quantity is { Name: Floor, Unit: "mag" })];
        bool lacksBrightness = summary.ErrorFactors.Any(factor => double.IsNaN(factor.BrightValue));
        if (floors.Length == 0)
            return lacksBrightness ? "The model has no error floor, since the catalog has no direct flux." : null;
        if (floors.All(IsAbsentFloor))
            return "The model has no error floor.";

        const double MillimagsPerMag = 1000;
        IGrouping<string, ModelQuantity>[] sizes =
        [
            .. floors
                .Where(floor => !IsAbsentFloor(floor))
                .GroupBy(floor => NumberText.Significant(floor.Value * MillimagsPerMag, digits: 2)),
        ];
        IEnumerable<string> parts = sizes.Select(size =>
            $"{size.Key} mmag in {string.Join('/', size.Select(floor => floor.Band))}"
        );
        return $"Bright stars have an error floor, added in quadrature, of {NumberText.List(parts)}.";
    }

    private static string? Dependence(TrainingSummary summary)
    {
        if (summary.FeatureEffects.Count == 0)
            return null;

        // Several features may share a description. Their effects add in quadrature.
        Dictionary<string, double> effects = [];
        foreach ((string feature, double effect) in summary.FeatureEffects)
            effects[InWords(feature)] = double.Hypot(effects.GetValueOrDefault(InWords(feature)), effect);

        string[] felt =
        [
            .. effects
                .Where(effect => effect.Value >= MinEffect)
                .OrderByDescending(effect => effect.Value)
                .Select(effect => $"{effect.Key} (by {NumberText.Percent(effect.Value)} rms)"),
        ];
        string[] unfelt = [.. effects.Where(effect => effect.Value < MinEffect).Select(effect => effect.Key)];
        string limit = NumberText.Percent(MinEffect);
        if (felt.Length == 0)
            return $"For a given band and brightness, u changes by less than {limit} with {NumberText.List(unfelt)}.";
        string rest = unfelt.Length == 0 ? "" : $" It changes by less than {limit} with {NumberText.List(unfelt)}.";
        return $"For a given band and brightness, u depends on {NumberText.List(felt)}.{rest}";
    }

    private static string InWords(string feature) =>
        feature switch
        {
            LightCurveColumns.FluxErr => "the reported error",
            LightCurveColumns.Seeing => "the seeing",
            LightCurveColumns.SkyBg => "the sky background",
            LightCurveColumns.ExpTime => "the exposure time",
            LightCurveColumns.Extendedness => "the extendedness",
            LightCurveColumns.DetectorRho or LightCurveColumns.DetectorCosPhi or LightCurveColumns.DetectorSinPhi =>
                "the position in the focal plane",
            _ => $"'{feature}'",
        };

    private static string? Visits(TrainingSummary summary) =>
        summary.VisitScales is { Worst: [var worst, ..] } scales
            ? $"Each of {scales.Visits:N0} visits has an error scale of its own. The scales spread by "
                + $"{NumberText.Percent(scales.Spread)}, and the worst visit's is {NumberText.Factor(worst.Scale)}."
            : null;

    private static string? Comparison(TrainingSummary summary)
    {
        if (summary.Candidates.FirstOrDefault(candidate => candidate.IsKept) is not { } kept)
            return null;
        if (double.IsNaN(kept.Gain))
            return $"No validation curve was long enough to compare models on, so \"{kept.Name}\" was kept.";

        string comparison =
            $"The reported errors and {summary.Candidates.Count - 1} ever fuller models were compared on objects that "
            + "none was fitted to";
        return kept == summary.Candidates[0]
            ? $"{comparison}, and the reported errors were kept."
            : $"{comparison}. The one kept, \"{kept.Name}\", has a gain of {Gain(kept)} nats a measurement over the "
                + "reported errors.";
    }
}
