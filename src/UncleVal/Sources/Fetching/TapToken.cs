using UncleVal.Storage.Remote;

namespace UncleVal.Sources.Fetching;

/// <summary>
/// Finds the bearer token. No message repeats the name of its variable or file, in case the token was given in its
/// place.
/// </summary>
internal static class TapToken
{
    private const string DefaultVariable = "UNCLEVAL_TAP_TOKEN";
    private const int MaxTokenLength = 1 << 14;

    /// <summary>The token for a service, or null when there is none.</summary>
    public static string? For(Uri service, TapOptions options)
    {
        string? token = (
            options.TokenFile is { } file
                ? ReadFile(file)
                : Environment.GetEnvironmentVariable(options.TokenVariable ?? DefaultVariable)
        )?.Trim();
        if (string.IsNullOrEmpty(token))
        {
            return options.TokenFile is not null
                    ? throw new UncleValException("The token's file is empty. Put the token in it.")
                : options.TokenVariable is not null
                    ? throw new ArgumentException("The variable named for the token is not set. Export it.")
                : null;
        }
        if (token.Length > MaxTokenLength || token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new UncleValException(
                "The token holds spaces, line breaks or other characters that no token has. Give the token alone."
            );
        }

        return service.Scheme == Uri.UriSchemeHttps || service.IsLoopback
            ? token
            : throw new ArgumentException(
                $"A token is not sent to '{WebSession.Show(service)}' unencrypted. Use https://, or give no token."
            );
    }

    private static string ReadFile(string path)
    {
        try
        {
            using StreamReader reader = File.OpenText(path);
            char[] text = new char[MaxTokenLength + 1];
            return new string(text, 0, reader.ReadBlock(text));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UncleValException(
                "The token's file does not exist or cannot be read. Check its path and permissions."
            );
        }
    }
}
