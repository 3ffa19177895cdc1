using System.Security.Cryptography;
using System.Text;

namespace UncleVal.Page;

/// <summary>One part of a page, with its link at the top.</summary>
internal sealed record Section(string Id, string Heading, Html Body);

/// <summary>The colour of the box that a page opens with.</summary>
internal enum Tone
{
    Good,
    Bad,
    Neutral,
}

/// <summary>What every page shares: one file that loads nothing, and opens with its main finding.</summary>
internal static class PageFrame
{
    /// <param name="title">The page's heading, as plain text.</param>
    /// <param name="tone">How the main finding should look.</param>
    /// <param name="findings">Plain sentences. The first is the headline, and the rest are listed under it.</param>
    /// <param name="sections">In order. One with an empty body is left out.</param>
    /// <param name="script">JavaScript to run at the end. The page's policy allows this, and no other.</param>
    public static string Write(
        string title,
        Tone tone,
        IReadOnlyList<string> findings,
        IEnumerable<Section> sections,
        string script = ""
    )
    {
        Section[] shown = [.. sections.Where(section => !string.IsNullOrEmpty(section.Body.Markup))];
        IEnumerable<Html> details = findings.Skip(1).Select(finding => Html.Of($"<li>{finding}</li>"));
        IEnumerable<Html> links = shown.Select(section => Html.Of($"<a href=\"#{section.Id}\">{section.Heading}</a>"));
        IEnumerable<Html> bodies = shown.Select(section =>
            Html.Of($"<section id=\"{section.Id}\">\n<h2>{section.Heading}</h2>\n{section.Body}</section>\n")
        );
        string toneClass = tone.ToString().ToLowerInvariant();
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        var allowed = new Html(script.Length == 0 ? "" : $"; script-src 'sha256-{hash}'");
        var ending = new Html(script.Length == 0 ? "" : $"<script>{script}</script>");
        return Html.Of(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{allowed}">
            <title>{title}</title>
            <style>{new Html(Resource("report.css"))}</style>
            </head>
            <body>
            <h1>{title}</h1>
            <section id="verdict" class="{toneClass}"><p>{findings[0]}</p><ul>{details}</ul></section>
            <nav>{links}</nav>
            {bodies}{ending}
            </body>
            </html>

            """
        ).Markup;
    }

    /// <summary>A file of this folder. Its lines end as a browser makes them end before it takes a hash.</summary>
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(PageFrame).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
