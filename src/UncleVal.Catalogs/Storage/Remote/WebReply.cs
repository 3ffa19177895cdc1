using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace UncleVal.Storage.Remote;

/// <summary>
/// A server's reply. Reading its body throws <see cref="HttpIOException"/> when the connection breaks.
/// </summary>
internal sealed partial class WebReply(
    WebSession session,
    Uri address,
    HttpResponseMessage response,
    CancellationToken cancellation
) : IDisposable
{
    public const int MessageLength = 2000;
    private const int MaxDocumentBytes = 64 << 20;

    /// <summary>The address that answered, after any redirects.</summary>
    public Uri Address => address;

    public HttpResponseMessage Response => response;

    public HttpStatusCode Status => response.StatusCode;

    /// <summary>Where a redirect points, or null.</summary>
    public Uri? Location =>
        (int)Status is 301 or 302 or 303 or 307 or 308
        && Uri.TryCreate(address, response.Headers.Location, out Uri? target)
            ? target
            : null;

    public TimeSpan? RetryAfter =>
        response.Headers.RetryAfter?.Delta
        ?? response.Headers.RetryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow);

    /// <summary>The words of an error document, whether it is plain text, HTML or a VOTable.</summary>
    public static string WordsOf(string document)
    {
        if (!document.AsSpan().TrimStart().StartsWith('<'))
            return ParseErrors.Printable(document, MessageLength);
        document = QueryError().Match(document) is { Success: true } error ? error.Groups[1].Value : document;
        return ParseErrors.Printable(WebUtility.HtmlDecode(Markup().Replace(document, " $1 ")), MessageLength);
    }

    /// <summary>Copies the body, which is a refusal if it grows past a limit.</summary>
    public void CopyTo(Stream target, long limit = long.MaxValue, Action<int>? copied = null)
    {
        using Stream body = response.Content.ReadAsStream(cancellation);
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        byte[] buffer = new byte[Math.Clamp(response.Content.Headers.ContentLength ?? long.MaxValue, 1, 1 << 16)];
        while (Read() is > 0 and int count)
        {
            if ((limit -= count) < 0)
            {
                throw new UncleValException(
                    $"'{WebSession.Show(address)}' sends more than was asked for. Check the address."
                );
            }

            target.Write(buffer, 0, count);
            copied?.Invoke(count);
        }

        int Read()
        {
            silence.CancelAfter(session.Retries.Timeout);
            try
            {
                return body.ReadAsync(buffer, silence.Token).AsTask().GetAwaiter().GetResult();
            }
            catch (IOException e) when (e is not HttpIOException)
            {
                throw new HttpIOException(HttpRequestError.ResponseEnded, e.Message, e);
            }
        }
    }

    /// <summary>The body as text, without the token if the server has echoed it.</summary>
    public string ReadText()
    {
        using var bytes = new MemoryStream();
        CopyTo(bytes, MaxDocumentBytes);
        return session.Redact(Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length).TrimStart('\uFEFF'));
    }

    /// <summary>The status and the server's own words.</summary>
    public string Describe()
    {
        string words = WordsOf(ReadText()).TrimEnd('.');
        string reason = session.Redact(ParseErrors.Printable(response.ReasonPhrase, MessageLength));
        return $"HTTP {(int)Status} {reason}".TrimEnd() + (words.Length > 0 ? ": " + words : "");
    }

    public void Dispose() => response.Dispose();

    [GeneratedRegex(
        """<(?:\w+:)?INFO\s[^>]*value=["']ERROR["'][^>]*>(.+?)</(?:\w+:)?INFO>""",
        RegexOptions.Singleline | RegexOptions.NonBacktracking
    )]
    private static partial Regex QueryError();

    [GeneratedRegex(
        @"<!\[CDATA\[(.*?)\]\]>|<head\b.*?</head>|<script\b.*?</script>|<[^>]*>",
        RegexOptions.Singleline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex Markup();
}
