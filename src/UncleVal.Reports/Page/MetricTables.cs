using System.Globalization;
using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace UncleVal.Page;

/// <summary>The page's tables of residuals.</summary>
internal static class MetricTables
{
    private const int WorstVisits = 10;
    private const string Arrow = " → ";

    public static Html Ranking(ModelRanking ranking)
    {
        string[][] rows = RankingText.Rows(ranking);
        return Html.Join(
            Html.Of($"<p>{RankingText.Verdict(ranking)}</p>\n"),
            Html.Table(rows[0], rows[1..]),
            Html.Note(RankingText.Note)
        );
    }

    public static Html Overview(CalibrationMetrics metrics)
    {
        static Html Entry(string text) =>
            text.EndsWith(" !", StringComparison.Ordinal)
                ? Html.Of($"<td class=\"wrong\">{text}</td>")
                : Html.Of($"<td>{text}</td>");

        string[][] rows = OverviewTable.Rows(metrics, OverviewTable.Keys(metrics), Arrow);
        return Html.Join(
            Html.Table(rows[0], rows[1..].Select(row => Html.Of($"<tr>{row.Select(Entry)}</tr>\n"))),
            Html.Note(OverviewTable.Note(metrics, Arrow))
        );
    }

    public static Html WidthGrid(CalibrationMetrics metrics)
    {
        Html Row(CalibrationCell bin)
        {
            CalibrationCell?[] cells = [.. metrics.ByBand.Select(band => metrics.Find(band.Band, bin.Bin)), bin];
            return Html.Of($"<tr><td>{bin.Name}</td>{cells.Select(Widths)}</tr>\n");
        }

        return Html.Join(
            Html.Table(
                ["magnitude", .. metrics.ByBand.Select(band => band.Name), "all bands"],
                metrics.ByMagnitude.Append(metrics.Overall).Select(Row)
            ),
            Html.Note(
                $"Robust width{(metrics.HasModel ? ", reported → corrected" : "")}. Orange with ▲: errors too small. "
                    + "Blue with ▼: errors too large. Grey with ?: too little data to tell. "
                    + "Point at a cell for its uncertainty."
            )
        );
    }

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
                $"Of {Labels.Count(worstFirst.Length, "visit")} with at least {VisitRanking.MinMeasurements} "
                    + $"measurements, {Labels.Count(worstFirst.Count(visit => visit.IsBeyondChance))} differ from "
                    + "their band by more than the tolerance and chance allow. Some visit is always the worst: only "
                    + "those marked “yes” deserve a look."
            )
        );
    }

    private static string ClassOf(CalibrationVerdict verdict) => Labels.Words(verdict).Replace(' ', '-');

    private static Html Widths(CalibrationCell? cell)
    {
        if (cell is null)
            return Html.Of($"<td></td>");
        string widths = Labels.Widths(cell, Arrow);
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
