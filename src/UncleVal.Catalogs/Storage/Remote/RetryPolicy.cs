using System.Net;
using System.Security.Authentication;

namespace UncleVal.Storage.Remote;

/// <summary>Why one attempt at a request failed.</summary>
internal sealed record Failure(string Cause)
{
    /// <summary>How long the server asks us to wait.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>
    /// Whether no server was reached at all, which is more often a wrong address than a passing fault.
    /// </summary>
    public bool IsUnreachable { get; init; }

    /// <summary>Whether the server's certificate was refused, which no further attempt will change.</summary>
    public bool IsUntrusted { get; init; }

    public string Remedy =>
        this switch
        {
            { IsUntrusted: true } =>
                "Check the address. If the server has a certificate authority of its own, add that to the system's, "
                    + "or on Linux name its file in SSL_CERT_FILE.",
            { IsUnreachable: true } => "Check the address and the network.",
            { RetryAfter: { } wait } => FormattableString.Invariant($"Try again in {wait.TotalSeconds:F0} seconds."),
            _ => "Try again later.",
        };

    public static Failure Of(Exception e)
    {
        if (e is OperationCanceledException)
            return new Failure("the server does not answer");
        Exception cause = e.GetBaseException();
        return new Failure(ParseErrors.Printable(cause.Message, 300).TrimEnd('.'))
        {
            // A handshake that fails for another reason has an exception of the TLS library beneath this one.
            IsUntrusted = cause is AuthenticationException,
            IsUnreachable =
                (e as HttpRequestException)?.HttpRequestError
                    is HttpRequestError.NameResolutionError
                        or HttpRequestError.ConnectionError
                        or HttpRequestError.SecureConnectionError,
        };
    }
}

/// <summary>When to try a request again: after a delay that doubles, or the one that the server asks for.</summary>
internal sealed record RetryPolicy
{
    private const int UnreachableAttempts = 4;
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(15);

    public int Attempts { get; init; } = 7;

    public TimeSpan FirstDelay { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>How long a server may stay silent.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>TAP services answer a bad query with 500, so that is tried again only when reading.</summary>
    public static bool IsTransient(HttpStatusCode status, HttpMethod method) =>
        (int)status is 408 or 429 or 502 or 503 or 504 || ((int)status == 500 && method == HttpMethod.Get);

    /// <summary>
    /// The wait after a number of failures, or null to give up. A random part keeps many clients from returning
    /// together.
    /// </summary>
    public TimeSpan? Delay(int failures, Failure failure)
    {
        int attempts = failure.IsUnreachable ? Math.Min(Attempts, UnreachableAttempts) : Attempts;
        if (failures >= attempts || failure.IsUntrusted || failure.RetryAfter > MaxWait)
            return null;

        TimeSpan backoff = FirstDelay * Math.Pow(2, failures - 1) * (1 - Random.Shared.NextDouble() / 4);
        return failure.RetryAfter > backoff ? failure.RetryAfter : backoff;
    }
}
