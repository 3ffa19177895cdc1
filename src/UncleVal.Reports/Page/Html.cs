using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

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
    public static Html Facts(params IEnumerable<(string Name, string? Value)> facts) =>
        Of(
            $"<dl>\n{facts.Where(f => !string.IsNullOrEmpty(f.Value)).Select(f => Of($"<dt>{f.Name}</dt><dd>{f.Value}</dd>\n"))}</dl>\n"
        );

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
