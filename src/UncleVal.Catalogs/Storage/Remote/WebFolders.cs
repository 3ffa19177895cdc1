using System.Net;
using System.Text.RegularExpressions;

namespace UncleVal.Storage.Remote;

/// <summary>A web server, whose folders can be listed where it serves index pages.</summary>
internal sealed partial class WebFolders : IRemoteFolders
{
    /// <summary>Ends the walk of a folder that links to itself.</summary>
    private const int MaxDepth = 12;

    public WebCall Get(string path) =>
        Uri.TryCreate(path, UriKind.Absolute, out Uri? address)
            ? new WebCall(HttpMethod.Get, address)
            : throw new UncleValException($"'{path}' is not a valid address. Check it.");

    public IEnumerable<string> List(string folder, WebSession session) =>
        folder.Contains('?') ? [] : List(folder, session, MaxDepth);

    [GeneratedRegex(
        """<a\s[^>]*?href\s*=\s*["']([^"'?#]+)["']""",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex Link();

    /// <summary>
    /// The names in an index page. Links that lead anywhere but one step down are not part of the folder.
    /// </summary>
    private static string[] Children(WebReply reply)
    {
        if (reply.Status != HttpStatusCode.OK || reply.Response.Content.Headers.ContentType?.MediaType != "text/html")
            return [];
        string here = Uri.UnescapeDataString(reply.Address.GetLeftPart(UriPartial.Path));
        return
        [
            .. Link()
                .Matches(reply.ReadText())
                .Select(link =>
                    Uri.TryCreate(reply.Address, WebUtility.HtmlDecode(link.Groups[1].Value), out Uri? target)
                        ? target.AbsoluteUri
                        : ""
                )
                .Select(Uri.UnescapeDataString)
                .Where(target => target.StartsWith(here, StringComparison.Ordinal))
                .Select(target => target[here.Length..])
                .Where(name =>
                    name.TrimEnd('/') is not ("" or "." or "..") and var step && !step.AsSpan().ContainsAny('/', '\\')
                )
                .Select(name =>
                    name.Replace("%", "%25", StringComparison.Ordinal)
                        .Replace("#", "%23", StringComparison.Ordinal)
                        .Replace("?", "%3F", StringComparison.Ordinal)
                )
                .Distinct(),
        ];
    }

    private IEnumerable<string> List(string folder, WebSession session, int depth) =>
        depth == 0
            ? throw new UncleValException(
                $"'{folder}' lies too many folders deep; the server's index may loop. Give the address of a catalog."
            )
            : session
                .Send(Get(folder + "/"), Children, CancellationToken.None)
                .SelectMany(name =>
                    name.EndsWith('/')
                        ? List($"{folder}/{name.TrimEnd('/')}", session, depth - 1)
                        : [$"{folder}/{name}"]
                );
}
