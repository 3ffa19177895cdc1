using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using UncleVal.Drawing;

namespace UncleVal.Page;

/// <summary>
/// Markup. In <c>Html.Of($"…")</c> only the literal parts and other <see cref="Html"/> are markup; any text is escaped.
/// </summary>
internal readonly record struct Html(string Markup)
{
    public static Html Of(Template template) => new(template.ToString());

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    /// <summary>A table of text.</summary>
    public static Html Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Table(headings, rows.Select(row => Of($"<tr>{row.Select(entry => Of($"<td>{entry}</td>"))}</tr>\n")));

    public static Html Table(IEnumerable<string> headings, IEnumerable<Html> rows) =>
        Of(
            $"<div class=\"scroll\"><table>\n<thead><tr>{headings.Select(h => Of($"<th>{h}</th>"))}</tr></thead>\n"
                + $"<tbody>\n{rows}</tbody></table></div>\n"
        );

    /// <summary>Names with their values. Those without a value are left out.</summary>
    public static Html Facts(params IEnumerable<(string Name, string? Value)> facts)
    {
        IEnumerable<Html> entries = facts
            .Where(fact => !string.IsNullOrEmpty(fact.Value))
            .Select(fact => Of($"<dt>{fact.Name}</dt><dd>{fact.Value}</dd>\n"));
        return Of($"<dl>\n{entries}</dl>\n");
    }

    /// <summary>A figure under its title, or else a note that says why there is none, or nothing.</summary>
    public static Html Figure(Figure? figure, string? whyNot = null)
    {
        if (figure is null)
            return whyNot is null ? default : Note(whyNot);
        return Of(
            $"<figure id=\"{figure.Name}\">\n<h3>{figure.Title}</h3>\n{new Html(figure.ToSvg())}\n"
                + $"<figcaption>{figure.Caption}</figcaption>\n</figure>\n"
        );
    }

    public static Html Note(string text) => Of($"<p class=\"note\">{text}</p>\n");

    public static Html Folded(string summary, Html body) =>
        Of($"<details><summary>{summary}</summary>\n{body}</details>\n");

    [InterpolatedStringHandler]
    public readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder markup = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string literal) => markup.Append(literal);

        public void AppendFormatted(string? text) => markup.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(Html html) => markup.Append(html.Markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public override string ToString() => markup.ToString();
    }
}
