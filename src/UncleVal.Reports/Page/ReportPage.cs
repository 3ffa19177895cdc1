using UncleVal.Diagnostics;
using UncleVal.Evaluation;
using UncleVal.Figures;

namespace UncleVal.Page;

/// <summary>The order of the page, and its explanations.</summary>
internal sealed class ReportPage(ReportData data, FigureSet figures)
{
    private const string NoVisitTable =
        "It comes from the visit table, and none was found that covers enough of these measurements.";

    private CalibrationMetrics Metrics => data.Metrics;

    public string Write(string title, CatalogSummary? catalog, ModelRanking? ranking)
    {
        Tone tone = Findings.OutcomeOf(Metrics) switch
        {
            Outcome.Calibrated => Tone.Good,
            Outcome.TooLittleData => Tone.Neutral,
            _ => Tone.Bad,
        };
        Html residuals = Html.Join(
            Html.Figure(figures.Distributions.Residuals()),
            Html.Figure(figures.Magnitudes.Residuals()),
            Html.Figure(figures.Distributions.Scores())
        );
        Section[] sections =
        [
            new("ranking", "Ranking of the models", ranking is null ? default : MetricTables.Ranking(ranking)),
            new("overview", "Constant stars", Overview()),
            new("unfiltered", "All stars", Unfiltered()),
            new("residuals", "Residuals", residuals),
            new("conditions", "Observing conditions", Conditions()),
            new("model", "Model", Model()),
            new("cuts", "Cuts", CutTables.Of(data, catalog)),
            new("provenance", "Provenance", Provenance.Of(data, catalog)),
            new("tables", "Tables", Tables()),
        ];
        return PageFrame.Write(title, tone, [.. Findings.Facts(Metrics), .. Advice.InWords(Metrics)], sections);
    }

    private Html Overview() =>
        Html.Join(
            Html.Note(
                "A constant star's n measurements, less their mean and over their errors, give n − 1 independent "
                    + "residuals z. If the errors are right, z follows N(0,1). The robust width, 1.4826 × median |z|, "
                    + "is the factor by which the errors are too small. A cell is a band, a range of magnitude, or "
                    + "both."
            ),
            Html.Figure(figures.Magnitudes.Width()),
            Html.Figure(figures.CorrectedWidth),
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

    private Html Unfiltered() =>
        Html.Join(
            Html.Note(
                "A variability filter removes the very curves that the errors fail to explain, and the rest then look "
                    + "calibrated. These figures use no filter."
            ),
            Html.Figure(figures.Unfiltered.Shares()),
            MetricTables.Overview(Metrics),
            Html.Figure(
                figures.Unfiltered.Rejected(),
                "The filter removed no light curve of five or more measurements."
            )
        );

    private Html Conditions() =>
        Html.Join(
            Html.Note(
                "Here each measurement is compared with the mean of the rest of its light curve, so that it can be "
                    + "charged to its own visit."
            ),
            Html.Figure(figures.Conditions.Seeing(), "There is no figure of the seeing. " + NoVisitTable),
            Html.Figure(figures.Conditions.Sky(), "There is no figure of the sky background. " + NoVisitTable),
            Html.Figure(
                figures.Conditions.Detectors(),
                "There is no figure of the detectors: too few measurements name one."
            ),
            Html.Figure(
                figures.Conditions.Visits(data.Visits),
                $"Visits are not ranked: none is named by {VisitRanking.MinMeasurements} or more of these "
                    + "measurements."
            ),
            data.Visits.Length == 0
                ? default
                : Html.Of($"<h3>The worst visits</h3>\n{MetricTables.Visits(Metrics, data.Visits)}"),
            data.Tally.Bands.Items.Values.All(band => band.Visits.Items.Count < BandTally.MaxVisits)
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
                Html.Figure(figures.Correction),
                Provenance.Quantities(data.Training),
                Html.Figure(
                    figures.Importance,
                    "Feature importance needs the model itself, and one of UncleVal's; "
                        + "only its corrected errors were available."
                ),
                Html.Figure(ModelFigures.Training(data.Training), "The model carries no training curve.")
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
