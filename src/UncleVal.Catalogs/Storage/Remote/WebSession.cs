using System.Net;
using System.Net.Http.Headers;

namespace UncleVal.Storage.Remote;

/// <summary>A request that can be sent more than once.</summary>
internal sealed record WebCall(HttpMethod Method, Uri Address)
{
    public Dictionary<string, string>? Form { get; init; }

    public RangeHeaderValue? Range { get; init; }

    /// <summary>A copy that we hold. If it is still current, the server answers 304 and sends nothing.</summary>
    public DownloadedFile? Held { get; init; }

    /// <summary>Where else to ask, for a server that says so in another way than by a redirect.</summary>
    public Func<WebReply, Uri?>? Relocate { get; init; }

    /// <summary>
    /// Whether a redirect that would turn the request into a GET is the answer itself, as it is for a TAP job.
    /// </summary>
    public bool StopsAtSeeOther { get; init; }
}

/// <summary>Sends requests, following redirects and trying again after failures that may pass.</summary>
internal sealed class WebSession
{
    private const int MaxRedirects = 10;

    private static readonly HttpClient Direct = CreateClient(useProxy: false);
    private static readonly HttpClient Proxied = CreateClient(useProxy: true);

    /// <summary>A bearer token, and an address of the only origin that may see it.</summary>
    public (string Token, Uri Origin)? Credential { get; init; }

    public RetryPolicy Retries { get; init; } = new();

    /// <summary>An address for a message, without its query, which may hold a signature.</summary>
    public static string Show(Uri address) =>
        address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.SafeUnescaped);

    /// <summary>
    /// Sends a call and gives its last reply to <paramref name="read"/>, again if that throws
    /// <see cref="HttpIOException"/>.
    /// </summary>
    public T Send<T>(WebCall call, Func<WebReply, T> read, CancellationToken cancellation)
    {
        Uri first = call.Address;
        for (int failures = 0, redirects = 0; ; )
        {
            Failure failure;
            try
            {
                using WebReply reply = SendOnce(call, cancellation);
                if (Redirect(call, reply) is { } next)
                {
                    call =
                        ++redirects <= MaxRedirects
                            ? next
                            : throw new UncleValException($"'{Show(first)}' redirects without end. Check the address.");
                    continue;
                }
                if (!RetryPolicy.IsTransient(reply.Status, call.Method))
                    return read(reply);
                failure = new Failure(reply.Describe()) { RetryAfter = reply.RetryAfter };
            }
            catch (Exception e) when (e is HttpRequestException or HttpIOException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                failure = Failure.Of(e);
            }

            if (Retries.Delay(++failures, failure) is not { } delay)
            {
                throw new UncleValException(
                    Redact($"'{Show(call.Address)}' failed: {failure.Cause}. {failure.Remedy}")
                );
            }

            cancellation.WaitHandle.WaitOne(delay);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>A server may echo the request that it refuses.</summary>
    public string Redact(string text) =>
        Credential is var (token, _) ? text.Replace(token, "[token]", StringComparison.Ordinal) : text;

    /// <summary>Redirects are followed by hand: HttpClient would drop the token even within the service.</summary>
    private static HttpClient CreateClient(bool useProxy) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = useProxy,
                ConnectTimeout = TimeSpan.FromSeconds(30),
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        )
        {
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { { "User-Agent", "UncleVal" } },
        };

    private static (string Scheme, string Host, int Port) OriginOf(Uri address) =>
        (address.Scheme, address.IdnHost, address.Port);

    private static WebCall? Redirect(WebCall call, WebReply reply)
    {
        if (call.Relocate?.Invoke(reply) is { } elsewhere && elsewhere != call.Address)
            return call with { Address = elsewhere };
        if (reply.Location is not { } target)
            return null;

        bool keepsMethod =
            reply.Status is HttpStatusCode.TemporaryRedirect or HttpStatusCode.PermanentRedirect
            || (reply.Status == HttpStatusCode.MovedPermanently && call.StopsAtSeeOther);
        if (keepsMethod)
            return call with { Address = target };
        return call.StopsAtSeeOther ? null : call with { Address = target, Method = HttpMethod.Get, Form = null };
    }

    private WebReply SendOnce(WebCall call, CancellationToken cancellation)
    {
        if (call.Address.Scheme is not ("http" or "https"))
        {
            throw new UncleValException(
                $"The server points to {ParseErrors.Quote(call.Address.Scheme + ":")}, which is not a web address. "
                    + "Check the server."
            );
        }
        using var request = new HttpRequestMessage(call.Method, call.Address) { Headers = { Range = call.Range } };
        request.Content = call.Form is null ? null : new FormUrlEncodedContent(call.Form);
        if (call.Held?.Tag is { } tag)
            request.Headers.IfNoneMatch.Add(tag);
        else
            request.Headers.IfModifiedSince = call.Held?.Modified;
        if (Credential is var (token, origin) && OriginOf(origin) == OriginOf(call.Address))
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        silence.CancelAfter(Retries.Timeout);

        // A proxy cannot reach this machine's loopback, and would see a token sent there in the clear.
        HttpResponseMessage response = (call.Address.IsLoopback ? Direct : Proxied).Send(
            request,
            HttpCompletionOption.ResponseHeadersRead,
            silence.Token
        );
        return new WebReply(this, call.Address, response, cancellation);
    }
}
