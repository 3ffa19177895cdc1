namespace UncleVal.Storage;

/// <summary>
/// A folder that is filled under a hidden name and appears on <see cref="Commit"/>. Disposal deletes what is
/// unfinished.
/// </summary>
internal sealed class AtomicFolder : IDisposable
{
    private readonly string path;

    public AtomicFolder(string path)
    {
        // A folder that exists may be a mount point or the working directory, so it is filled rather than replaced.
        this.path = path;
        Staging = Directory.Exists(path)
            ? Path.Join(path, AtomicFile.TemporarySuffix)
            : AtomicFile.TemporaryPathFor(path);
        Dispose();
    }

    /// <summary>Where to write.</summary>
    public string Staging { get; }

    /// <summary>Whether the path names nothing, or a folder that holds nothing finished.</summary>
    public static bool IsVacant(string path) =>
        Directory.Exists(path)
            ? Directory
                .EnumerateFileSystemEntries(path)
                .All(entry => entry.EndsWith(AtomicFile.TemporarySuffix, StringComparison.Ordinal))
            : !File.Exists(path);

    /// <summary>Moves the contents into place.</summary>
    /// <param name="entries">
    /// Every name that the folder may hold, in the order in which they are to appear. Older entries of these names are
    /// deleted.
    /// </param>
    public void Commit(IReadOnlyList<string> entries)
    {
        if (!Directory.Exists(path))
        {
            Directory.Move(Staging, path);
            AtomicFile.FlushFolder(Path.GetDirectoryName(Staging)!);
            return;
        }

        // The older entries are only set aside. They go with the staging folder, once the new names are on the disk.
        string replaced = Path.Join(Staging, ".replaced");
        AtomicFile.CreateFolder(replaced);
        Move(entries.Reverse(), path, replaced);
        Move(entries, Staging, path);
        AtomicFile.FlushFolder(path);
    }

    public void Dispose() => Delete(Staging);

    private static void Move(IEnumerable<string> entries, string from, string to)
    {
        foreach (string entry in entries.Where(entry => Path.Exists(Path.Join(from, entry))))
            Directory.Move(Path.Join(from, entry), Path.Join(to, entry));
    }

    private static void Delete(string entry)
    {
        if (Directory.Exists(entry))
            Directory.Delete(entry, recursive: true);
        else if (File.Exists(entry))
            File.Delete(entry);
    }
}
