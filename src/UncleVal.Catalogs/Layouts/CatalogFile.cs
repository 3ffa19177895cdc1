namespace UncleVal.Layouts;

/// <summary>One table file of a catalog.</summary>
/// <param name="Path">Where its storage finds it.</param>
/// <param name="RelativePath">Its path below <see cref="CatalogLayout.TableRoot"/>, joined with '/'.</param>
internal sealed record CatalogFile(string Path, string RelativePath)
{
    private const string HiveNull = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>The HATS partition that it belongs to, or null.</summary>
    public HatsPixel? Pixel { get; init; }

    /// <summary>
    /// The columns that Hive-style folders such as <c>band=r/</c> give to all of its rows, the innermost first.
    /// </summary>
    public IEnumerable<(string Name, string? Value)> FolderValues()
    {
        string[] folders = Pixel is null ? Path.Split('/', System.IO.Path.DirectorySeparatorChar) : [];
        for (int i = folders.Length - 2; i >= 0; i--)
        {
            if (folders[i].Split('=', 2) is [{ Length: > 0 } name, string value])
            {
                yield return (
                    Uri.UnescapeDataString(name),
                    value is HiveNull or "NULL" ? null : Uri.UnescapeDataString(value)
                );
            }
        }
    }
}
