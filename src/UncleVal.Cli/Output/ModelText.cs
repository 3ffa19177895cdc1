using System.Text.RegularExpressions;
using UncleVal.Cli.Text;

namespace UncleVal.Cli.Output;

/// <summary>Describes a trained model for a person to read.</summary>
internal static class ModelText
{
    /// <summary>What training found, in words, and its figures for each band.</summary>
    public static string Short(UncleCalibrateTransformer model) => Join(Findings(model), Bands(model.Summary));

    /// <summary>Also its make, candidates, worst visits, data, options and warnings.</summary>
    public static string Full(UncleCalibrateTransformer model)
    {
        TrainingSummary summary = model.Summary;
        return Join(
            Short(model),
            Overview(summary),
            Section("Candidates, by their gain over the reported errors in nats a measurement", Candidates(summary)),
            Section("The worst visits", WorstVisits(summary)),
            Data(summary),
            Section("Validation losses at the best step", BestLosses(summary)),
            Section(
                "Options (null is chosen to suit the model and the data)",
                summary.Options.Select(option => $"{option.Key}: {option.Value}")
            ),
            Section("Warnings", summary.Warnings)
        );
    }

    private static string Findings(UncleCalibrateTransformer model)
    {
        TrainingSummary summary = model.Summary;
        string survey = summary.Survey is null ? "" : summary.Survey + " ";
        string camera = summary.Camera is null ? "" : $" from {summary.Camera}";
        string data =
            $"The model was trained on {survey}{EnumNames.Of(model.Image)} flux{camera}: "
            + $"{Count(summary.Training)} of constant stars.";
        return string.Join(Environment.NewLine, ModelFindings.Of(summary).Prepend(data).Select(Wrap));
    }

    /// <summary>Breaks a paragraph into lines, of which all but the first are indented.</summary>
    private static string Wrap(string paragraph)
    {
        const string Indent = "  ";
        List<string> lines = [];

        // A value stays on one line with its uncertainty.
        foreach (string word in Regex.Split(paragraph, "(?<!±) (?!±)"))
        {
            if (lines.Count > 0 && lines[^1].Length + word.Length < Terminal.Width)
                lines[^1] += " " + word;
            else
                lines.Add(lines.Count == 0 ? word : Indent + word);
        }
        return string.Join(Environment.NewLine, lines);
    }

    private static string Overview(TrainingSummary summary)
    {
        string layers =
            summary.HiddenSizes.Count > 0 ? $" with hidden layers {string.Join('-', summary.HiddenSizes)}" : "";
        string end = summary.End == TrainingEnd.Interrupted ? " (interrupted)" : "";
        string release = summary.Version.Split('+')[0];
        return $"""
            Model:     {EnumNames.Of(summary.ModelType)}{layers}
            Features:  {(summary.Features.Count > 0 ? string.Join(", ", summary.Features) : "none")}
            Data:      {(summary.Description == "" ? "not described" : summary.Description)}
            Training:  {EnumNames.Of(summary.Loss)} loss{end}, seed {summary.Seed}, UncleVal {release}
            """;
    }

    private static string Bands(TrainingSummary summary)
    {
        List<(string Title, Func<string, string?> CellOf)> columns = [("band", band => band)];
        void AddFactor(string title, Func<ErrorFactor, string?> describe) =>
            columns.Add(
                (title, band => summary.ErrorFactors.Where(own => own.Band == band).Select(describe).FirstOrDefault())
            );
        void AddWidth(string title, Func<ValidationWidth, string> describe) =>
            columns.Add(
                (title, band =>
                    summary.ValidationWidths.Where(own => own.Band == band).Select(describe).FirstOrDefault()
                )
            );

        AddFactor("typical u", factor => NumberText.WithUncertainty(factor.Value, factor.Uncertainty));
        AddFactor("bright u", factor => AtMagnitude(factor.BrightValue, factor.BrightMagnitude));
        AddFactor("faint u", factor => AtMagnitude(factor.FaintValue, factor.FaintMagnitude));
        foreach (IGrouping<string, ModelQuantity> quantity in OwnQuantities(summary).GroupBy(TitleOf))
        {
            string? CellOf(string band) => quantity.Where(own => own.Band == band).Select(Describe).FirstOrDefault();
            columns.Add((quantity.Key, CellOf));
        }
        AddWidth("width before", width => NumberText.WithUncertainty(width.Before, width.BeforeUncertainty));
        AddWidth("width after", width => NumberText.WithUncertainty(width.After, width.AfterUncertainty));
        columns.RemoveAll(column => summary.Bands.All(band => column.CellOf(band) is null));

        List<string[]> rows =
        [
            [.. columns.Select(column => column.Title)],
        ];
        foreach (string band in summary.Bands)
            rows.Add([.. columns.Select(column => column.CellOf(band) ?? "-")]);
        string note =
            "A width is the robust scatter of the validation stars over their errors: 1 when those are right.";
        return TextTable.Of(rows) + (summary.ValidationWidths.Count > 0 ? Environment.NewLine + Wrap(note) : "");
    }

    /// <summary>The model's parameters, less those that the columns of u already tell.</summary>
    private static IEnumerable<ModelQuantity> OwnQuantities(TrainingSummary summary) =>
        summary.Quantities.Where(quantity =>
            !ModelFindings.IsAbsentFloor(quantity)
            && (summary.ErrorFactors.Count == 0 || quantity.Name is not ("scale" or "u" or "bright u"))
        );

    private static string TitleOf(ModelQuantity quantity) =>
        quantity.Unit == "" ? quantity.Name : $"{quantity.Name} ({quantity.Unit})";

    /// <summary>A floor rests on the few bright stars, and so is known to two digits at best.</summary>
    private static string Describe(ModelQuantity quantity) =>
        NumberText.Significant(quantity.Value, quantity.Name == ModelFindings.Floor ? 2 : 3);

    private static string? AtMagnitude(double u, double magnitude) =>
        double.IsNaN(u) ? null : NumberText.Factor(u) + (double.IsNaN(magnitude) ? "" : $" at {magnitude:F1} mag");

    private static IEnumerable<string> Candidates(TrainingSummary summary)
    {
        int width = summary.Candidates.Select(candidate => candidate.Name.Length).DefaultIfEmpty().Max();
        foreach ((int index, ModelCandidate candidate) in summary.Candidates.Index())
        {
            string gain = double.IsNaN(candidate.Gain) ? "not measured" : ModelFindings.Gain(candidate);
            string mark = candidate.IsKept ? "  (kept)" : "";
            yield return $"{candidate.Name.PadRight(width)}  {(index == 0 ? "0" : gain)}{mark}";
        }
    }

    private static string[] WorstVisits(TrainingSummary summary)
    {
        if (summary.VisitScales is null)
            return [];
        List<string[]> rows =
        [
            ["visit", "band", "MJD", "error scale"],
        ];
        foreach (VisitScale visit in summary.VisitScales.Worst)
        {
            string time = double.IsNaN(visit.Mjd) ? "-" : $"{visit.Mjd:F4}";
            rows.Add([visit.Visit is { } id ? $"{id}" : "-", visit.Band, time, NumberText.Factor(visit.Scale)]);
        }
        return TextTable.Of(rows).Split(Environment.NewLine);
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

    private static string Count(CurveCount count) =>
        $"{count.LightCurves:N0} light curves with {count.Measurements:N0} measurements";

    private static string Section(string title, IEnumerable<string> lines) =>
        lines.Any() ? string.Join(Environment.NewLine + "  ", lines.Prepend(title)) : "";

    private static string Join(params string[] parts) =>
        string.Join(Environment.NewLine + Environment.NewLine, parts.Where(part => part != ""));
}
