using UncleVal.Storage.Remote;

namespace UncleVal;

/// <summary>How to fetch from a TAP service.</summary>
public sealed record TapOptions
{
    /// <summary>
    /// The environment variable that holds the bearer token. With neither this nor <see cref="TokenFile"/>, the token
    /// is that in UNCLEVAL_TAP_TOKEN, if any. A token goes only to the service's own origin, over HTTPS or to loopback.
    /// </summary>
    public string? TokenVariable { get; set; }

    /// <summary>A file that holds the bearer token and nothing else.</summary>
    public string? TokenFile { get; set; }

    /// <summary>
    /// The row limit of one query (MAXREC). A result that reaches it, or the service's own limit, counts as cut short.
    /// </summary>
    public int MaxRows { get; set; } = 10_000_000;

    /// <summary>For a cone, the database schema that holds the tables, such as dp1 or dp2.</summary>
    public string Schema { get; set; } = "dp1";

    /// <summary>
    /// For a cone, whether to fetch DiaObject and ForcedSourceOnDiaObject rather than Object and ForcedSource.
    /// </summary>
    public bool DiaObjects { get; set; }

    /// <summary>Whether to replace an earlier fetch at the same path.</summary>
    public bool Overwrite { get; set; }

    internal RetryPolicy Retries { get; set; } = new();

    internal TapOptions Validated()
    {
        if (MaxRows < 2)
            throw new ArgumentException("The row limit, TapOptions.MaxRows, must be at least 2.");
        if (TokenVariable is not null && TokenFile is not null)
            throw new ArgumentException("Give TapOptions.TokenVariable or TapOptions.TokenFile, not both.");

        // The name becomes part of a query.
        if (
            Schema is not [var first, ..]
            || !char.IsAsciiLetter(first)
            || !Schema.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
        )
        {
            throw new ArgumentException(
                "A schema's name is a letter followed by letters, digits and underscores, such as dp1."
            );
        }

        return this with
        { };
    }
}
