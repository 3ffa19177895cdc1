using System.Globalization;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace UncleVal.Page;

/// <summary>What was evaluated and how, and where the model came from.</summary>
internal static class Provenance
{
    public static Html Of(ReportData data, CatalogSummary? catalog) =>
        Html.Join(
            Html.Of($"<h3>This evaluation</h3>\n"),
            Html.Facts(
                (
                    "Catalog",
                    catalog is null
                        ? null
                        : $"{catalog.Layout}; {Labels.Count(catalog.Files, "file")}, "
                            + $"{Labels.Count(catalog.Objects, "object")}"
                ),
                (
                    "Flux",
                    $"{Labels.Words(data.Image)} image"
                        + (catalog is null ? "" : $": {catalog.FluxColumn} with {catalog.ErrorColumn}")
                ),
                (
                    "Visit table",
                    catalog is null ? null
                    : catalog.VisitTable is null ? "none"
                    : $"{Place(catalog.VisitTable)}, covering "
                        + $"{Labels.Percent((double)catalog.MeasurementsInVisitTable / catalog.UsableMeasurements)} of "
                        + "usable measurements"
                ),
                ("Object table", Place(catalog?.ObjectTable)),
                ("Objects", $"{Labels.Of(data.Metrics.Split)} ({Splits(data.Options.Splits!)})"),
                ("Cuts", Cuts(data.Options.Cuts)),
                ("Variability filter", Labels.Words(data.Options.VariabilityFilter)),
                ("Tolerance", Labels.Percent(data.Metrics.Tolerance)),
                ("UncleVal", ProductVersion.Text)
            ),
            data.Calibrator is null
                ? default
                : Html.Join(
                    Html.Of($"<h3>The model</h3>\n"),
                    data.Training is { } summary ? Trained(summary) : Foreign(data.Calibrator)
                )
        );

    /// <summary>The model's parameters in physical units, a band to a column.</summary>
    public static Html Quantities(TrainingSummary? summary) =>
        summary is not { Quantities.Count: > 0 }
            ? default
            : Html.Join(
                Html.Of($"<h3>Parameters</h3>\n"),
                Html.Table(
                    ["", .. summary.Bands.Select(Labels.Printable)],
                    summary
                        .Quantities.GroupBy(q => q.Unit.Length > 0 ? $"{q.Name} ({q.Unit})" : q.Name)
                        .Select(
                            string[] (row) =>
                                [
                                    row.Key,
                                    .. summary.Bands.Select(band =>
                                        Labels.Significant(row.FirstOrDefault(q => q.Band == band)?.Value ?? double.NaN)
                                    ),
                                ]
                        )
                ),
                Html.Note("A parameter that depends on the features is given as its median in the training data.")
            );

    private static Html Foreign(ErrorModelTransformer model) =>
        Html.Facts(
            ("Origin", "not trained by UncleVal"),
            ("Inputs", Names(model.Model.Columns)),
            ("Bands", Names(model.Model.Bands ?? ["any"]))
        );

    private static Html Trained(TrainingSummary summary) =>
        Html.Join(
            Html.Facts([
                ("Trained on", summary.Description),
                (
                    "Type",
                    Labels.Words(summary.ModelType)
                        + (
                            summary.HiddenSizes.Count > 0
                                ? $", hidden layers {string.Join('-', summary.HiddenSizes)}"
                                : ""
                        )
                ),
                ("Loss", Labels.Words(summary.Loss)),
                ("Features", Names(summary.Features)),
                ("Bands", Names(summary.Bands)),
                ("Training data", Size(summary.Training)),
                ("Validation data", Size(summary.Validation)),
                (
                    "Validation widths",
                    string.Join(
                        "; ",
                        summary.ValidationWidths.Select(band =>
                            $"{Labels.Printable(band.Band)} {Labels.Fixed(band.Before, 2)} → "
                            + $"{Labels.Fixed(band.After, 2)}"
                        )
                    )
                ),
                (
                    "Missing features",
                    summary.FilledMeasurements == 0
                        ? null
                        : $"filled in for {Labels.Count(summary.FilledMeasurements, "training measurement")}"
                ),
                ("Splits", Splits(summary.Splits)),
                (
                    "Training",
                    Labels.Words(summary.End)
                        + (summary.History.Count > 1 ? $" after {Labels.Count(summary.History[^1].Step, "step")}" : "")
                ),
                ("Seed", summary.Seed.ToString(CultureInfo.InvariantCulture)),
                ("UncleVal", summary.Version),
                .. summary.Warnings.Select(warning => ("Warning", (string?)warning)),
            ]),
            Html.Folded(
                "All training options",
                Html.Facts(summary.Options.Select(option => (option.Key, (string?)option.Value)))
            )
        );

    /// <summary>Reports are passed around, and an address's query or user part may be a credential.</summary>
    private static string? Place(string? path) =>
        Uri.TryCreate(path, UriKind.Absolute, out Uri? address) && !address.IsFile
            ? address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
            : path;

    private static string Cuts(TrainingCuts cuts)
    {
        static string? Limit(string name, double? value) =>
            value is null ? null : $"{name} {Labels.Fixed(value.Value, 2)}";
        string?[] parts =
        [
            cuts.Bands is null ? null : "bands " + Names(cuts.Bands),
            cuts.PointSourcesOnly ? "point sources" : null,
            cuts.RequireObjectProperties ? "objects with a magnitude and an extendedness" : null,
            Limit("magnitude <", cuts.MaxMagnitude),
            Limit("g − r ≥", cuts.MinColor),
            Limit("g − r <", cuts.MaxColor),
            cuts.ExcludedVisits.Count > 0 ? Labels.Count(cuts.ExcludedVisits.Count, "visit") + " left out" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private static string Names(IEnumerable<string> names) => string.Join(", ", names.Select(Labels.Printable));

    private static string Size(CurveCount count) =>
        $"{Labels.Count(count.Measurements, "measurement")} in {Labels.Count(count.LightCurves, "light curve")}";

    private static string Splits(SplitBoundaries splits) =>
        $"{Labels.Percent(splits.ValidationStart)} train, "
        + $"{Labels.Percent(splits.TestStart - splits.ValidationStart)} validation, "
        + $"{Labels.Percent(1 - splits.TestStart)} test, by a hash of the id";
}
