using UncleVal.Figures;

namespace UncleVal.Page;

/// <summary>The page about a search for variables: its order, and its explanations.</summary>
internal sealed class VariablesPage(VariableTable table, CandidateData candidates)
{
    public string Write(string title)
    {
        Html amplitudes = Html.Figure(
            SearchFigures.Amplitudes(table),
            table.Tested == 0 ? null : "No tested object is bright enough to have an amplitude in magnitudes."
        );
        Section[] sections =
        [
            new("candidates", "Candidates", table.Tested == 0 ? default : Candidates()),
            new("suspects", "Suspects", table.Tested == 0 ? default : Suspects()),
            new("chance", "Chance", Html.Figure(SearchFigures.PValues(table))),
            new("amplitudes", "Amplitudes", amplitudes),
        ];
        string script = table.Tested == 0 ? "" : PageFrame.Resource("plots.js") + PageFrame.Resource("vetting.js");
        Tone tone = table.Found > table.Suspects ? Tone.Good : Tone.Neutral;
        return PageFrame.Write(title, tone, table.Describe(), sections, script);
    }

    private Html Candidates() =>
        Html.Join(
            new Html(PageFrame.Resource("vetting.html")),
            Html.Note(candidates.Limits),
            Html.Of($"<script type=\"application/json\" id=\"data\">{new Html(candidates.ToJson())}</script>\n")
        );

    private Html Suspects() =>
        Html.Join(
            Html.Note(
                "A suspect keeps its significance, and may well be a true variable. One that follows a neighbour "
                    + "(inStep) or the seeing is found by its curve. The other limits come from this catalog:"
            ),
            Html.Of($"<ul>{table.SuspectRules.Select(rule => Html.Of($"<li>{rule}</li>"))}</ul>\n")
        );
}
