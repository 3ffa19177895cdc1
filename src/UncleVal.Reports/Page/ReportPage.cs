using UncleVal.Diagnostics;
using UncleVal.Drawing;
using UncleVal.Figures;

namespace UncleVal.Page;

/// <summary>The order of the page, and its explanations.</summary>
internal sealed class ReportPage(ReportData data, FigureSet figures)
{
    private const string NoVisitTable =
        "It comes from the visit table, and none was found that covers enough of these measurements.";

    private CalibrationMetrics Metrics => data.Metrics;

    public string Write(string title, CatalogSummary? catalog)
    {
        (string Id, string Heading, Html Body)[] sections =
        [
            ("overview", "Overview", Overview()),
            (
                "residuals",
                "Residuals",
                Html.Join(Show(figures.Histograms), Show(figures.Residuals), Show(figures.Scores))
            ),
            ("conditions", "Observing conditions", Conditions()),
            ("model", "Model", Model()),
            ("cuts", "Cuts", CutTables.Of(data, catalog)),
            ("provenance", "Provenance", Provenance.Of(data, catalog)),
            ("tables", "Tables", Tables()),
        ];
        return Html.Of(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>{StyleSheet()}</style>
            </head>
            <body>
            <h1>{title}</h1>
            {MetricTables.Verdict(Metrics)}
            <nav>{sections.Select(section => Html.Of($"<a href=\"#{section.Id}\">{section.Heading}</a>"))}</nav>
            {sections.Select(section =>
                Html.Of($"<section id=\"{section.Id}\">\n<h2>{section.Heading}</h2>\n{section.Body}</section>\n")
            )}
            </body>
            </html>

            """
        ).Markup;
    }

    private static Html StyleSheet()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return new Html(reader.ReadToEnd());
    }

    private static Html Show(Figure? figure, string? whyNot = null) =>
        figure is null
            ? (whyNot is null ? default : Html.Note(whyNot))
            : Html.Of(
                $"<figure id=\"{figure.Name}\">\n<h3>{figure.Title}</h3>\n{new Html(figure.ToSvg())}\n"
                    + $"<figcaption>{figure.Caption}</figcaption>\n</figure>\n"
            );

    private Html Overview() =>
        Html.Join(
            Html.Note(
                "A constant star's n measurements, less their mean and over their errors, give n − 1 independent "
                    + "residuals z. If the errors "
                    + "are right, z follows N(0,1). The robust width, 1.4826 × median |z|, is the factor by which the "
                    + "errors are too small. "
                    + "A cell is a band, a range of magnitude, or both."
            ),
            Show(figures.Width),
            Show(figures.CorrectedWidth),
            Html.Of($"<h3>Verdict by band and magnitude</h3>\n"),
            MetricTables.WidthGrid(Metrics),
            Html.Of($"<h3>By band</h3>\n"),
            MetricTables.Statistics([Metrics.Overall, .. Metrics.ByBand]),
            Html.Note(
                "Right, Gaussian errors put 68.3%, 95.4% and 99.73% of residuals within 1, 2 and 3σ, and 0.00006% "
                    + "beyond 5σ. "
                    + "Uncertainties treat objects, not measurements, as independent."
            )
        );

    private Html Conditions() =>
        Html.Join(
            Html.Note(
                "Here each measurement is compared with the mean of the rest of its light curve, so that it can be "
                    + "charged to its own visit."
            ),
            Show(figures.Seeing, "There is no figure of the seeing. " + NoVisitTable),
            Show(figures.Sky, "There is no figure of the sky background. " + NoVisitTable),
            Show(figures.Detectors, "There is no figure of the detectors: too few measurements name one."),
            Show(
                figures.Visits,
                $"Visits are not ranked: none is named by {VisitRanking.FewestMeasurements} or more of these "
                    + "measurements."
            ),
            data.Visits.Length == 0
                ? default
                : Html.Of($"<h3>The worst visits</h3>\n{MetricTables.Visits(Metrics, data.Visits)}"),
            data.Tally.Bands.Items.Values.All(band => band.Visits.Items.Count < BandTally.MostVisits)
                ? default
                : Html.Note(
                    "This catalog has more visits than the report keeps, so the ranking covers only those that were "
                        + "read first."
                )
        );

    private Html Model() =>
        !Metrics.HasModel
            ? Html.Note("No model was given, so this report is about the catalog's own errors.")
            : Html.Join(
                Show(figures.Correction),
                Provenance.Quantities(data.Training),
                Show(
                    figures.Importance,
                    "Feature importance needs the model itself, and one of UncleVal's; "
                        + "only its corrected errors were available."
                ),
                Show(figures.Training, "The model carries no training curve.")
            );

    private Html Tables()
    {
        IEnumerable<CalibrationCell> margins = [Metrics.Overall, .. Metrics.ByBand, .. Metrics.ByMagnitude];
        return Html.Join(
            Html.Folded("Scatter by magnitude", MetricTables.Statistics(Metrics.ByMagnitude)),
            Html.Folded("Scatter by band and magnitude", MetricTables.Statistics(Metrics.ByBandAndMagnitude)),
            Html.Folded("Normality tests by band, and by magnitude", MetricTables.Normality(margins)),
            Html.Folded("Normality tests by band and magnitude", MetricTables.Normality(Metrics.ByBandAndMagnitude)),
            Html.Note(
                "The normality tests measure the distance from N(0,1), with nothing fitted; smaller is better. "
                    + "Given enough data they detect "
                    + "departures too small to matter, so the verdicts do not use them."
            )
        );
    }
}
