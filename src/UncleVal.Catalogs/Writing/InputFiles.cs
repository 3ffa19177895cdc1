using System.Globalization;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Storage;
using UncleVal.Storage.Remote;
using UncleVal.Tables;

namespace UncleVal.Writing;

/// <summary>Every file that scoring reads: the tables to score, then those that are joined to them.</summary>
internal sealed class InputFiles
{
    /// <summary>
    /// The requests for file sizes that are sent to a server at once. They wait on the network and need no processor.
    /// </summary>
    private const int RemoteRequests = 8;

    private readonly Catalog catalog;
    private readonly List<(string Name, IStorage Storage, string Path)> files;
    private readonly Dictionary<string, string> realFolders = [];

    public InputFiles(Catalog catalog, IEnumerable<PlannedTable> tables)
    {
        this.catalog = catalog;
        CatalogOptions options = catalog.Options;
        files = [.. tables.Select(table => (table.Target, catalog.Layout.Storage, table.Input.Path))];
        if ((options.Visits ?? catalog.Layout.FindVisits()) is { } visits)
            files.Add(("visit table", Storages.For(visits), visits));
        if (options.DetectorCenters is { } centres && File.Exists(centres))
            files.Add(("detector centers", LocalStorage.Instance, centres));
        AddCatalog("objects", options.Objects ?? catalog.Layout.FindObjects());
        AddCatalog("known variables", options.KnownVariables);
    }

    /// <summary>
    /// Refuses an output that is, holds or would become part of the input, through symbolic links too.
    /// </summary>
    public void RequireApartFrom(string output)
    {
        string real = RealPath(output);

        string? searched = SearchedFolder();

        // An input file can lie only in an output that exists.
        bool IsInOutput((string Name, IStorage Storage, string Path) file) =>
            file.Storage is LocalStorage && IsWithin(RealPath(file.Path), real);
        if (Path.Exists(output) && files.Find(IsInOutput).Path is { } input)
        {
            throw new UncleValException(
                $"The output '{output}' is or holds the input '{input}', which is never overwritten. "
                    + "Choose another path."
            );
        }
        if (searched is not null && IsWithin(real, RealPath(searched)))
        {
            throw new UncleValException(
                $"The output '{output}' lies inside the input '{catalog.Name}', and would be read as part of it. "
                    + "Choose another path."
            );
        }
    }

    /// <summary>Each file's size, and for a local one the time of its last change.</summary>
    public Dictionary<string, string> Stamps(out long[] sizes)
    {
        long[] lengths = sizes = new long[files.Count];
        Workers.For(files.Count, catalog.Layout.Storage is LocalStorage ? 1 : RemoteRequests, i =>
            lengths[i] = files[i].Storage.Length(files[i].Path)
        );
        var stamps = new Dictionary<string, string>();
        for (int i = 0; i < files.Count; i++)
        {
            long changed =
                files[i].Storage is LocalStorage ? File.GetLastWriteTimeUtc(RealPath(files[i].Path)).Ticks : 0;
            stamps[files[i].Name] = string.Create(CultureInfo.InvariantCulture, $"{lengths[i]}:{changed}");
        }
        return stamps;
    }

    private static bool IsWithin(string path, string folder)
    {
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        return Path.Join(path, "/").StartsWith(Path.Join(folder, "/"), comparison)
            || path.StartsWith(folder + Path.DirectorySeparatorChar, comparison);
    }

    /// <summary>The local folder in which any new table would be read as part of the catalog, or null.</summary>
    private string? SearchedFolder()
    {
        CatalogLayout layout = catalog.Layout;
        if (layout.Storage is not LocalStorage)
            return null;
        if (layout.Hats is { } hats)
            return hats.Root + "/dataset";
        return layout.Kind == LayoutKind.Folder && Directory.Exists(catalog.Name) ? layout.Root : null;
    }

    private void AddCatalog(string role, string? path)
    {
        if (path is null)
            return;
        var layout = CatalogLayout.Open(path);
        files.AddRange(
            layout
                .Files(catalog.Options.Region)
                .Select(file => ($"{role}: {file.RelativePath}", layout.Storage, file.Path))
        );
    }

    private string RealPath(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;
        if (!realFolders.TryGetValue(parent, out string? realParent))
            realFolders[parent] = realParent = RealPath(parent);
        var entry = new FileInfo(Path.Join(realParent, Path.GetFileName(full)));
        return entry.LinkTarget is null
            ? entry.FullName
            : RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
