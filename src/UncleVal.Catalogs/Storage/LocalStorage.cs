namespace UncleVal.Storage;

/// <summary>The file system.</summary>
internal sealed class LocalStorage : IStorage
{
    public static LocalStorage Instance { get; } = new();

    public bool FileExists(string path) => File.Exists(path);

    public Stream OpenRead(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new UncleValException($"'{path}' does not exist. Check the path.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new UncleValException($"'{path}' cannot be opened: {e.Message}", e);
        }
    }

    public long Length(string path)
    {
        using Stream stream = OpenRead(path);
        return stream.Length;
    }

    public IReadOnlyList<string> ListFiles(string folder) =>
        Directory.Exists(folder)
            ? [.. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)]
            : [];
}
