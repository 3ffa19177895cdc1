namespace UncleVal.Storage.Remote;

/// <summary>Picks the storage that a path or address names.</summary>
internal static class Storages
{
    /// <summary>A remote storage remembers what it has fetched, so keep one for all the files of a catalog.</summary>
    public static IStorage For(string path) =>
        Scheme(path) switch
        {
            null => LocalStorage.Instance,
            "http" or "https" => new RemoteStorage(new WebFolders()),
            "s3" => new RemoteStorage(S3Buckets.FromEnvironment()),
            "gs" or "gcs" => new RemoteStorage(S3Buckets.OfGoogle()),
            string scheme => throw new UncleValException(
                $"'{path}' cannot be read: {scheme}:// is not supported. "
                    + "Give a path, or an http(s)://, s3:// or gs:// address."
            ),
        };

    private static string? Scheme(string path) =>
        path.IndexOf("://", StringComparison.Ordinal) is > 1 and int end && path[..end].All(char.IsAsciiLetterOrDigit)
            ? path[..end].ToLowerInvariant()
            : null;
}
