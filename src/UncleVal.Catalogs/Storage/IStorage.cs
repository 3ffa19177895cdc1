namespace UncleVal.Storage;

/// <summary>Where a catalog's files are read from. Paths are joined with '/', which every storage accepts.</summary>
internal interface IStorage
{
    /// <summary>Whether a file (not a folder) exists.</summary>
    bool FileExists(string path);

    /// <summary>
    /// A seekable stream for one thread. A missing file is an <see cref="UncleValException"/> that names it.
    /// </summary>
    Stream OpenRead(string path);

    /// <summary>The file's size in bytes.</summary>
    long Length(string path);

    /// <summary>
    /// The paths of all files below a folder in ordinal order, or none when it is not a folder that can be listed.
    /// </summary>
    IReadOnlyList<string> ListFiles(string folder);
}
