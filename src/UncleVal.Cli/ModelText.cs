namespace UncleVal.Cli;

/// <summary>Describes a trained model for a person to read.</summary>
internal static class ModelText
{
    /// <summary>What the model is, and its figures for each band.</summary>
    public static string Short(UncleCalibrateTransformer model) => Join(Overview(model), Bands(model.Summary));

    /// <summary>Also its data, cuts, options, last validation and warnings.</summary>
    public static string Full(UncleCalibrateTransformer model)
    {
        TrainingSummary summary = model.Summary;
        return Join(
            Overview(model),
            Bands(summary),
            Data(summary),
            Section("Validation losses at the best step", BestLosses(summary)),
            Section(
                "Options (null is chosen to suit the model and the data)",
                summary.Options.Select(option => $"{option.Key}: {option.Value}")
            ),
            Section("Warnings", summary.Warnings)
        );
    }

    private static string Overview(UncleCalibrateTransformer model)
    {
        TrainingSummary s = model.Summary;
        string layers = s.HiddenSizes.Count > 0 ? $" with hidden layers {string.Join('-', s.HiddenSizes)}" : "";
        string end = s.End switch
        {
            TrainingEnd.StoppedEarly => " (stopped early)",
            TrainingEnd.Interrupted => " (interrupted)",
            _ => "",
        };
        int steps = s.History is [.., var last] ? last.Step : 0;
        return $"""
            Model:     {EnumNames.Of(s.ModelType)}{layers}, for {EnumNames.Of(model.Image)} flux
            Features:  {(s.Features.Count > 0 ? string.Join(", ", s.Features) : "none")}
            Data:      {(s.Description == "" ? "" : s.Description + ", ")}{Count(s.Training)}
            Training:  {EnumNames.Of(s.Loss)} loss, {steps:N0} steps{end}, seed {s.Seed}, UncleVal {s.Version}
            """;
    }

    private static string Bands(TrainingSummary summary)
    {
        (string Name, string Unit)[] quantities =
        [
            .. summary.Quantities.Select(quantity => (quantity.Name, quantity.Unit)).Distinct(),
        ];
        IEnumerable<string> titles = quantities.Select(q => q.Unit == "" ? q.Name : $"{q.Name} ({q.Unit})");
        List<string[]> rows =
        [
            ["band", .. titles, "residuals", "width before", "width after"],
        ];
        foreach (string band in summary.Bands)
        {
            ValidationWidth? width = summary.ValidationWidths.FirstOrDefault(width => width.Band == band);
            rows.Add([
                band,
                .. quantities.Select(q =>
                    summary.Quantities.FirstOrDefault(own => own.Band == band && own.Name == q.Name) is { } own
                        ? Digits(own.Value)
                        : "-"
                ),
                .. width is null
                    ? ["0", "-", "-"]
                    : new[] { $"{width.Count:N0}", $"{width.Before:F3}", $"{width.After:F3}" },
            ]);
        }

        return TextTable.Of(rows)
            + Environment.NewLine
            + "A width is the robust width of the whitened residuals in the validation data: "
            + "1 when the errors are right.";
    }

    private static string Data(TrainingSummary s) =>
        Section(
            "Data",
            [
                $"splits: validation from {s.Splits.ValidationStart}, test from {s.Splits.TestStart}",
                .. s.Removed.Select(count => $"left out, {count.Name}: {Count(count)}"),
                $"training: {Count(s.Training)}, {s.FilledMeasurements:N0} of them with a missing feature value filled "
                    + "in",
                $"validation: {Count(s.Validation)}",
            ]
        );

    private static IEnumerable<string> BestLosses(TrainingSummary summary) =>
        summary.History.MinBy(point => point.ValidationLoss) is not { } best
            ? []
            :
            [
                $"step {best.Step:N0}, {EnumNames.Of(summary.Loss)}: {best.ValidationLoss:G6}",
                .. best.TrackedLosses.Select(tracked => $"tracked {EnumNames.Of(tracked.Key)}: {tracked.Value:G6}"),
            ];

    /// <summary>Four significant digits, without an exponent for the sizes that occur.</summary>
    private static string Digits(double value) =>
        Math.Abs(value) is >= 1e-5 and < 1e9
            ? value.ToString("F" + Math.Max(0, 3 - (int)Math.Floor(Math.Log10(Math.Abs(value)))), null)
            : $"{value:G4}";

    private static string Count(CurveCount count) =>
        $"{count.LightCurves:N0} light curves with {count.Measurements:N0} measurements";

    private static string Section(string title, IEnumerable<string> lines) =>
        lines.Any() ? string.Join(Environment.NewLine + "  ", lines.Prepend(title)) : "";

    private static string Join(params string[] parts) =>
        string.Join(Environment.NewLine + Environment.NewLine, parts.Where(part => part != ""));
}
