using UncleVal.Diagnostics;
using UncleVal.Figures;

namespace UncleVal.Page;

/// <summary>The page about a search for variables: its order, and its explanations.</summary>
internal sealed class VariablesPage(VariableTable table, Candidates candidates)
{
    public string Write(string title)
    {
        Html amplitudes = Html.Figure(
            SearchFigures.Amplitudes(table),
            table.Tested == 0 ? null : "No tested object is bright enough to have an amplitude in magnitudes."
        );
        Html marginal = Html.Join(
            Curves("last-listed", "The last that are listed", candidates.LastListed),
            Curves("first-unlisted", "The first that are not listed", candidates.FirstUnlisted)
        );
        Section[] sections =
        [
            new("chance", "Chance", Html.Figure(SearchFigures.PValues(table))),
            new("amplitudes", "Amplitudes", amplitudes),
            new("strongest", "Strongest candidates", Curves("strongest-curves", "Light curves", candidates.Strongest)),
            new("marginal", "Marginal candidates", marginal),
        ];
        return PageFrame.Write(title, table.Found > 0 ? Tone.Good : Tone.Neutral, [.. Findings()], sections);
    }

    private static string[] RowOf(ObjectVariability row) =>
        [
            row.ObjectId,
            double.IsFinite(row.Ra + row.Dec) ? $"{row.Ra:F5} {row.Dec:+0.00000;-0.00000}" : "–",
            $"{row.Measurements:N0}",
            $"{row.Significance:F1}σ",
            $"{row.QValue:G2}",
            AmplitudeOf(row),
            row.IsVariable ? row.EvidenceText : "–",
        ];

    private static string AmplitudeOf(ObjectVariability row)
    {
        if (!float.IsFinite(row.Amplitude))
            return "–";
        return row.IsUpperLimit ? $"< {row.Amplitude:F3}" : $"{row.Amplitude:F3} ± {row.AmplitudeErr:F3}";
    }

    private IEnumerable<string> Findings()
    {
        string rate = $"a false discovery rate of {table.FalseDiscoveryRate:0.####%}";
        if (table.Tested == 0)
        {
            yield return "No object has enough measurements to be tested.";
        }
        else if (table.Found == 0)
        {
            yield return $"None of {table.Tested:N0} tested objects is found to vary, at {rate}.";
        }
        else
        {
            string expected = table.ExpectedFalse < 0.1 ? "fewer than 0.1" : $"about {table.ExpectedFalse:#,0.#}";
            yield return $"{table.Found:N0} of {table.Tested:N0} tested objects vary, and {expected} of those are "
                + "expected to be false.";
            yield return $"They are listed at {rate}, down to {table.Objects[table.Found - 1].Significance:F1}σ.";
            yield return "That rate counts chance alone. A blend or a fault that few stars share can also be listed, "
                + "so look at the curves.";
        }

        yield return table.Noise;
        int untested = table.Objects.Count - table.Tested;
        if (untested > 0)
            yield return $"Objects with too few measurements, which are neither variable nor constant: {untested:N0}.";
    }

    private Html Curves(string name, string title, ObjectVariability[] rows)
    {
        if (rows.Length == 0)
            return default;
        bool isDifferenceFlux = table.Input.Selection.Reader.Image == ImageKind.Difference;
        string[] headings = ["object", "RA, Dec", "points", "significance", "q-value", "rms (mag)", "evidence"];
        return Html.Join(
            Html.Figure(SearchFigures.Curves(name, title, rows, candidates, isDifferenceFlux)),
            Html.Table(headings, rows.Select(RowOf))
        );
    }
}
