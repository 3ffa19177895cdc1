using UncleVal.Diagnostics;
using UncleVal.Evaluation;

namespace UncleVal.Page;

/// <summary>How many measurements each cut removed: in loading, in training, and in this evaluation.</summary>
internal static class CutTables
{
    public static Html Of(ReportData data, CatalogSummary? catalog) =>
        Html.Join(Loading(catalog), Evaluation(data), Training(data.Training));

    private static Html Loading(CatalogSummary? catalog)
    {
        if (catalog is null)
            return default;

        string note = "A measurement is counted under the first cut that removes it.";
        if (catalog.MissingFlags.Count > 0)
            note += $" Not applied where the column is missing: {string.Join(", ", catalog.MissingFlags)}.";
        if (catalog.RecommendedCuts.Count > 0)
        {
            IEnumerable<string> flags = catalog.RecommendedCuts.Select(cut =>
                $"{cut.Name} ({Labels.Count(cut.Removed)})"
            );
            note += $" Unless the filter is the classic one, these flags remove more: {string.Join(", ", flags)}.";
        }
        Html table = Table(
            "Reading the catalog",
            ("stored", catalog.Measurements),
            catalog.Cuts.Select(cut => (cut.Name, cut.Removed)),
            ("usable", catalog.UsableMeasurements)
        );
        return Html.Join(table, Html.Note(note));
    }

    private static Html Evaluation(ReportData data)
    {
        (string, long Count)[] cuts =
        [
            (
                $"variable ({Labels.Words(data.Options.VariabilityFilter)} filter)",
                data.Tally.VariableMeasurements.Value
            ),
            .. data.Metrics.HasModel
                ? [("given no error by the model", data.Tally.Uncorrected.Value)]
                : Array.Empty<(string, long)>(),
            ("alone in its light curve", data.Tally.Lone.Value),
        ];
        long kept = data.Metrics.Overall.Measurements;
        return Table(
            "This evaluation",
            ($"in {Labels.Of(data.Metrics.Split)}, usable and within the cuts", kept + cuts.Sum(cut => cut.Count)),
            cuts,
            ("evaluated", kept)
        );
    }

    private static Html Training(TrainingSummary? summary)
    {
        if (summary is null)
            return default;
        long kept = summary.Training.Measurements + summary.Validation.Measurements;
        return Table(
            "Training the model",
            ("usable, in the training catalog", kept + summary.Removed.Sum(cut => cut.Measurements)),
            summary.Removed.Select(cut => (cut.Name, cut.Measurements)),
            ("used for training and validation", kept)
        );
    }

    private static Html Table(
        string title,
        (string Name, long Count) start,
        IEnumerable<(string Name, long Count)> cuts,
        (string Name, long Count) end
    )
    {
        Html Row(string kind, string name, long count)
        {
            double share = (double)count / Math.Max(1, start.Count);
            string sign = kind == "cut" && count > 0 ? "−" : "";
            return Html.Of(
                $"""
                <tr class="{kind}"><td>{name}</td><td>{sign}{Labels.Count(count)}</td><td>{Labels.Percent(share)}</td>
                <td><div class="bar" style="width:{Labels.Fixed(100 * share, 1)}%"></div></td></tr>

                """
            );
        }
        Html[] rows =
        [
            Row("total", start.Name, start.Count),
            .. cuts.Select(cut => Row("cut", cut.Name, cut.Count)),
            Row("total", end.Name, end.Count),
        ];
        return Html.Of(
            $"<h3>{title}</h3>\n<div class=\"cuts\">{Html.Table(["", "measurements", "share", ""], rows)}</div>\n"
        );
    }
}
