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
        // An input file can lie only in an output that exists.
        IEnumerable<string> read = files.Where(file => file.Storage is LocalStorage).Select(file => file.Path);
        OutputGuard.RequireApart(output, fillsFolder: true, Path.Exists(output) ? read : []);
        if (SearchedFolder() is { } searched)
            OutputGuard.RequireApart(output, fillsFolder: true, [searched]);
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
                files[i].Storage is LocalStorage
                    ? File.GetLastWriteTimeUtc(OutputGuard.Resolve(files[i].Path)).Ticks
                    : 0;
            stamps[files[i].Name] = string.Create(CultureInfo.InvariantCulture, $"{lengths[i]}:{changed}");
        }
        return stamps;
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
}
