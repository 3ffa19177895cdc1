using System.IO.Enumeration;
using UncleVal.Storage;

namespace UncleVal.Layouts;

/// <summary>The table files that a folder or a glob stands for.</summary>
internal static class TableFolder
{
    /// <summary>
    /// The files at any depth, without hidden ones and bookkeeping such as <c>_metadata</c> and <c>_SUCCESS</c>.
    /// </summary>
    public static IEnumerable<CatalogFile> Visible(IStorage storage, string folder) =>
        storage
            .ListFiles(folder)
            .Select(path => Below(folder, path))
            .Where(file => !file.RelativePath.Split('/').Any(IsHidden));

    /// <summary>
    /// Whether a file in a folder may hold the catalog's rows. A thumbnail repeats some, and a visit table has others.
    /// </summary>
    public static bool HoldsRows(CatalogFile file) =>
        Path.GetFileName(file.Path) is not ("data_thumbnail.parquet" or "partition_info.csv")
        && !CatalogLayout.IsVisitTable(file);

    public static bool IsGlob(string path) => path.AsSpan().ContainsAny('*', '?');

    /// <summary>
    /// The local files that match a pattern with *, ? and **, and the folder that precedes the first wildcard.
    /// </summary>
    public static (string Root, List<CatalogFile> Files) Glob(string pattern)
    {
        string[] parts = pattern.Split('/', Path.DirectorySeparatorChar);
        int first = Array.FindIndex(parts, IsGlob);
        string root = first == 0 ? "." : string.Join('/', parts[..first]);
        var found = new SortedSet<string>(StringComparer.Ordinal);
        Match(root + "/", parts.AsSpan(first), found);
        return (root, [.. found.Select(path => Below(root, path))]);
    }

    private static bool IsHidden(string name) =>
        name is ['.', ..] || (name is ['_', ..] && !name.Contains('=', StringComparison.Ordinal));

    private static CatalogFile Below(string folder, string path) =>
        new(path, path[folder.Length..].Replace(Path.DirectorySeparatorChar, '/').TrimStart('/'));

    private static void Match(string path, ReadOnlySpan<string> parts, SortedSet<string> found)
    {
        if (parts is [] or [""] or ["**"])
        {
            if (File.Exists(path))
                found.Add(path);
            found.UnionWith(Visible(LocalStorage.Instance, path).Where(HoldsRows).Select(file => file.Path));
            return;
        }
        if (!Directory.Exists(path))
            return;
        if (parts[0] == "**")
            Match(path, parts[1..], found);
        foreach (string entry in Directory.EnumerateFileSystemEntries(path))
        {
            string name = Path.GetFileName(entry);
            if (
                name != parts[0]
                && (IsHidden(name) || !FileSystemName.MatchesSimpleExpression(parts[0], name, ignoreCase: false))
            )
            {
                continue;
            }

            // A pattern that ends in a wildcard also catches a thumbnail, and any may catch the visit table.
            var file = new CatalogFile(entry, name);
            if (CatalogLayout.IsVisitTable(file) || (parts is [[.., '*']] && File.Exists(entry) && !HoldsRows(file)))
                continue;
            Match(entry, parts[0] == "**" ? parts : parts[1..], found);
        }
    }
}
