using System.Globalization;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace UncleVal.Page;

/// <summary>The page's tables of residuals.</summary>
internal static class MetricTables
{
    private const int WorstVisits = 10;

    public static Html Verdict(CalibrationMetrics metrics)
    {
        string[] findings = [.. Findings.Of(metrics)];
        string kind = metrics.Miscalibrated.Count > 0 ? "miscalibrated" : ClassOf(metrics.Overall.Verdict);
        return Html.Of(
            $"<section id=\"verdict\" class=\"{kind}\"><p>{findings[0]}</p>"
                + $"<ul>{findings[1..].Select(f => Html.Of($"<li>{f}</li>"))}</ul></section>\n"
        );
    }

    public static Html WidthGrid(CalibrationMetrics metrics) =>
        Html.Join(
            Html.Table(
                ["magnitude", .. metrics.ByBand.Select(band => band.Name), "all bands"],
                metrics
                    .ByMagnitude.Append(metrics.Overall)
                    .Select(row =>
                        Html.Of(
                            $"<tr><td>{row.Name}</td>{metrics.ByBand.Select(band => metrics.Find(band.Band, row.Bin)).Append(row).Select(Widths)}</tr>\n"
                        )
                    )
            ),
            Html.Note(
                $"Robust width{(metrics.HasModel ? ", reported → corrected" : "")}. Orange with ▲: errors too small. "
                    + "Blue with ▼: errors too large. Grey with ?: too little data to tell. "
                    + "Point at a cell for its uncertainty."
            )
        );

    public static Html Statistics(IEnumerable<CalibrationCell> cells) =>
        Html.Table(
            StatisticColumns.Scatter.Headings(),
            cells.SelectMany(cell =>
                StatisticColumns
                    .Scatter.Rows(cell)
                    .Select(
                        (row, side) =>
                            Html.Of(
                                $"<tr>{row[..^1].Select(entry => Html.Of($"<td>{entry}</td>"))}"
                                    + $"<td class=\"{ClassOf(cell.Sides[side].Verdict)}\">{row[^1]}</td></tr>\n"
                            )
                    )
            )
        );

    public static Html Normality(IEnumerable<CalibrationCell> cells) =>
        Html.Table(StatisticColumns.Normality.Headings(), cells.SelectMany(StatisticColumns.Normality.Rows));

    public static Html Visits(CalibrationMetrics metrics, RankedVisit[] worstFirst)
    {
        int[] sides = [.. Enumerable.Range(0, metrics.Overall.Sides.Count)];
        return Html.Join(
            Html.Table(
                [
                    "visit",
                    "band",
                    "measurements",
                    .. sides.Select(side => side == 0 ? "width, reported" : "width, corrected"),
                    "over its band's",
                    ">5σ %",
                    "beyond chance",
                ],
                worstFirst
                    .Take(WorstVisits)
                    .Select(
                        string[] (visit) =>
                            [
                                visit.Id.ToString(CultureInfo.InvariantCulture),
                                visit.Band.Name,
                                Labels.Count(visit.Tally.Count),
                                .. sides.Select(side =>
                                    Labels.WithError(visit.Tally.Width(side), visit.Tally.Error(side), 2)
                                ),
                                Labels.Fixed(visit.Ratio, 2),
                                Labels.Fixed(100 * visit.Tally.OutlierFraction(sides[^1]), 1),
                                visit.IsBeyondChance ? "yes" : "no",
                            ]
                    )
            ),
            Html.Note(
                $"Of {Labels.Count(worstFirst.Length, "visit")} with at least {VisitRanking.FewestMeasurements} "
                    + "measurements, "
                    + $"{Labels.Count(worstFirst.Count(visit => visit.IsBeyondChance))} differ from their band by more "
                    + "than "
                    + "the tolerance and chance allow. Some visit is always the worst: "
                    + "only those marked “yes” deserve a look."
            )
        );
    }

    private static string ClassOf(CalibrationVerdict verdict) => Labels.Words(verdict).Replace(' ', '-');

    private static Html Widths(CalibrationCell? cell)
    {
        if (cell is null)
            return Html.Of($"<td></td>");
        string widths = string.Join(" → ", cell.Sides.Select(side => Labels.Fixed(side.RobustWidth, 2)));
        string mark = cell.Verdict switch
        {
            CalibrationVerdict.ErrorsTooSmall => "▲ ",
            CalibrationVerdict.ErrorsTooLarge => "▼ ",
            CalibrationVerdict.TooLittleData => "? ",
            _ => "",
        };
        string detail =
            $"{cell.Name}: {Labels.Width(cell.Judged)} from {Labels.Count(cell.LightCurves, "light curve")}, "
            + Labels.Words(cell.Verdict);
        return Html.Of($"<td class=\"{ClassOf(cell.Verdict)}\" title=\"{detail}\">{mark}{widths}</td>");
    }
}
