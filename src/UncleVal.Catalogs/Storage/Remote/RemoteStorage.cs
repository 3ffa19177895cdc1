using System.Collections.Concurrent;

namespace UncleVal.Storage.Remote;

/// <summary>Files on a web server or in a public bucket. Whether each exists, and its length, is asked once.</summary>
internal sealed class RemoteStorage(IRemoteFolders folders, RetryPolicy? retries = null) : IStorage
{
    private readonly WebSession session = new() { Retries = retries ?? new RetryPolicy() };
    private readonly BlockCache cache = new();
    private readonly ConcurrentDictionary<string, Lazy<RemoteFile>> files = [];
    private volatile bool hasGivenFile;

    /// <summary>
    /// Object stores answer 403 for a missing file, so that counts as absent. But if the server has refused everything
    /// so far and the path names a table, it is reported as access denied.
    /// </summary>
    public bool FileExists(string path)
    {
        if (folders.Get(path).Address.AbsolutePath.EndsWith('/'))
            return false;
        RemoteFile file = Find(path);
        if (file.IsForbidden && !hasGivenFile && TableNames.IsTable(path.Split('?')[0]))
            throw Missing(path, file);
        return file.Absence is null;
    }

    public Stream OpenRead(string path) => new RemoteStream(Require(path));

    public long Length(string path) => Require(path).Length;

    public IReadOnlyList<string> ListFiles(string folder) =>
        [.. folders.List(folder.TrimEnd('/'), session).Order(StringComparer.Ordinal)];

    private static UncleValException Missing(string path, RemoteFile file) =>
        new(
            file.IsForbidden
                ? $"'{path}' is not public, or does not exist ({file.Absence}). Check the address."
                : $"'{path}' does not exist ({file.Absence}). Check the address."
        );

    private RemoteFile Find(string path)
    {
        // Opening may download the whole file, so threads that ask together must share one opening.
        Lazy<RemoteFile> opening = files.GetOrAdd(path, _ => new(() => new RemoteFile(path, folders, session, cache)));
        try
        {
            if (opening.Value.Absence is null)
                hasGivenFile = true;
            return opening.Value;
        }
        catch
        {
            // The fault may have passed by the next time that the file is asked for.
            files.TryRemove(path, out _);
            throw;
        }
    }

    private RemoteFile Require(string path) =>
        Find(path) is var file && file.Absence is null ? file : throw Missing(path, file);
}
