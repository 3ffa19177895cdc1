using System.Collections.Concurrent;
using UncleVal.Formats;
using UncleVal.Storage;

namespace UncleVal.Remote;

/// <summary>Files on a web server or in a public bucket. Whether each exists, and its length, is asked once.</summary>
internal sealed class RemoteStorage(IRemoteFolders folders, RetryPolicy? retries = null) : IStorage
{
    private readonly WebSession session = new() { Retries = retries ?? new RetryPolicy() };
    private readonly BlockCache cache = new();
    private readonly ConcurrentDictionary<string, RemoteFile> files = [];

    /// <summary>
    /// A forbidden file counts as absent, except for a table on a server that has given us nothing: that is a refusal.
    /// </summary>
    public bool FileExists(string path)
    {
        if (folders.AddressOf(path).AbsolutePath.EndsWith('/'))
            return false;
        RemoteFile file = Find(path);
        return
            file.IsForbidden
            && TableFiles.IsTable(path.Split('?')[0])
            && files.Values.All(other => other.Absence is not null)
            ? throw Missing(path, file)
            : file.Absence is null;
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

    private RemoteFile Find(string path) =>
        files.GetOrAdd(path, _ => new RemoteFile(path, folders.AddressOf(path), session, cache));

    private RemoteFile Require(string path) =>
        Find(path) is var file && file.Absence is null ? file : throw Missing(path, file);
}
