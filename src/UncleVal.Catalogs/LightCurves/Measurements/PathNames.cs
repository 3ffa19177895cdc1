using UncleVal.Conventions;
using UncleVal.Layouts;
using UncleVal.Storage;

namespace UncleVal.LightCurves.Measurements;

/// <summary>
/// The objects and bands that the paths of a catalog's files name, as in <c>I/star1.dat</c>, <c>star1_g.csv</c> and
/// <c>star1/g.txt</c>.
/// </summary>
internal sealed class PathNames
{
    private readonly Dictionary<string, (string Id, string? Band)> names = new(StringComparer.Ordinal);
    private readonly bool keepsFolders;

    /// <param name="layout">The catalog.</param>
    /// <param name="files">Its files.</param>
    /// <param name="findsBands">Whether to look for bands, which are then no part of the ids.</param>
    public PathNames(CatalogLayout layout, IReadOnlyList<CatalogFile> files, bool findsBands)
    {
        string? rootBand = BandOfFolder(Path.GetFileName(layout.TableRoot));
        HasBands = findsBands && files.All(file => (Split(file).Band ?? rootBand) is not null);
        foreach (CatalogFile file in files)
        {
            (string id, string? band) = HasBands ? Split(file) : (TableNames.WithoutExtension(file.RelativePath), null);
            names[file.RelativePath] = (id.Length > 0 ? id : Path.GetFileName(layout.TableRoot), band ?? rootBand);
        }

        // Folders stay in the ids only where they tell objects apart, as in "event1/phot.dat".
        HashSet<string> ids = [.. names.Values.Select(name => name.Id)];
        keepsFolders = ids.Select(Path.GetFileName).Distinct().Count() < ids.Count;
    }

    /// <summary>Whether the path of every file names a band.</summary>
    public bool HasBands { get; }

    public string IdOf(CatalogFile file)
    {
        string id = names[file.RelativePath].Id;
        return keepsFolders ? id : Path.GetFileName(id);
    }

    public string? BandOf(CatalogFile file) => names[file.RelativePath].Band;

    /// <summary>
    /// A file's path without the band, and the band: from the innermost folder that is one, or the name's end.
    /// </summary>
    private static (string Id, string? Band) Split(CatalogFile file)
    {
        string path = TableNames.WithoutExtension(file.RelativePath);
        List<string> parts = [.. path.Split('/')];
        for (int i = parts.Count - 1; i >= 0; i--)
        {
            if (BandOfFolder(parts[i]) is { } band)
            {
                parts.RemoveAt(i);
                return (string.Join('/', parts), band);
            }
        }
        int mark = path.AsSpan().LastIndexOfAny('_', '-', '.');
        return mark > 0 && BandNames.IsKnown(path[(mark + 1)..]) ? (path[..mark], path[(mark + 1)..]) : (path, null);
    }

    /// <summary>The band of a folder such as "I", "g_band" or "filter-r", or null.</summary>
    private static string? BandOfFolder(string folder)
    {
        string name = folder
            .Replace("band", "", StringComparison.OrdinalIgnoreCase)
            .Replace("filter", "", StringComparison.OrdinalIgnoreCase)
            .Trim('_', '-', ' ');
        return BandNames.IsKnown(name) ? name : null;
    }
}
