using UncleVal.Figures;
using UncleVal.Photometry;
using UncleVal.Splits;

namespace UncleVal.Page;

/// <summary>The page about a period search.</summary>
internal sealed class PeriodsPage(PeriodTable table, Dictionary<ObjectKey, LightCurve[]> curves)
{
    /// <summary>Each object's figure adds some 200 kB to the page.</summary>
    private const int MostDrawn = 24;

    /// <summary>The best few are drawn even if they do not convince, to show that they do not.</summary>
    private const int FewestDrawn = 3;

    private const int MostListed = 1000;

    public static IEnumerable<ObjectPeriod> Drawn(PeriodTable table) =>
        table.Objects.Take(Math.Clamp(table.Found, FewestDrawn, MostDrawn)).Where(row => row.Reason.Length == 0);

    public string Write(string title)
    {
        Html[] folds =
        [
            .. Drawn(table)
                .Select(
                    (row, place) =>
                        Html.Figure(PeriodFigures.OfObject(place, row, curves[row.Key], table.Options.Range))
                ),
        ];
        Html note = Html.Note(
            $"These are the first {folds.Length} rows of the table. The periodogram is that of one sinusoid, so a "
                + "binary's highest peak is at half of its orbit."
        );
        Section[] sections =
        [
            new("overview", "Overview", Html.Figure(PeriodFigures.Overview([.. table.Objects.Take(table.Found)]))),
            new("folds", "The surest periods", folds.Length == 0 ? default : Html.Join([note, .. folds])),
            new("list", "The list", List()),
        ];
        return PageFrame.Write(title, Tone.Neutral, table.Describe(), sections);
    }

    private Html List()
    {
        if (table.Found == 0)
            return default;
        IEnumerable<string[]> rows = table
            .Objects.Take(Math.Min(table.Found, MostListed))
            .Select(row =>
                new[]
                {
                    row.ObjectId,
                    $"{row.Period:G8}",
                    $"{row.PeriodErr:G2}",
                    row.Shape,
                    $"{row.FalseAlarm:G2}",
                    $"{row.Confidence:F2}",
                    row.SharedRhythm,
                }
            );
        return Html.Join(
            Html.Table(
                ["objectId", "period (days)", "error", "shape", "false alarm", "confidence", "shared rhythm"],
                rows
            ),
            table.Found > MostListed ? Html.Note($"The table has {table.Found - MostListed:N0} more.") : default
        );
    }
}
