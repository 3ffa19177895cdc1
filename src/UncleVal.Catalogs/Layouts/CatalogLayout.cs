using UncleVal.Formats.Parquet.Reading;
using UncleVal.Storage;
using UncleVal.Storage.Remote;
using UncleVal.Tables;

namespace UncleVal.Layouts;

/// <summary>What a catalog's path names.</summary>
internal enum LayoutKind
{
    /// <summary>One table, in a file or in memory.</summary>
    File,

    /// <summary>The tables below a folder, or those that match a glob.</summary>
    Folder,

    /// <summary>A folder with forced_source.parquet, and perhaps object.parquet and ccd_visit.parquet.</summary>
    Download,

    HatsCatalog,

    HatsCollection,
}

/// <summary>Where a catalog's files are. Finding them opens none of them.</summary>
/// <param name="Kind">What the path names.</param>
/// <param name="Storage">What reads the files.</param>
/// <param name="Root">
/// The file, folder, catalog or collection; for a glob, the folder before its first wildcard.
/// </param>
internal sealed record CatalogLayout(LayoutKind Kind, IStorage Storage, string Root)
{
    /// <summary>A folder holds this file for as long as its scoring is not complete.</summary>
    public const string UnfinishedMarker = "_uncleval_unfinished.json";

    private const string DownloadedSources = "forced_source.parquet";
    private const string DownloadedObjects = "object.parquet";
    private const string CommonMetadata = "dataset/_common_metadata";

    /// <summary>What the visit table may be called in a folder of other tables.</summary>
    private static readonly string[] LooseVisitTables =
    [
        "ccd_visit.parquet",
        "visit_detector.parquet",
        .. TableNames.VisitTables,
    ];

    private IReadOnlyList<CatalogFile> plainFiles = [];

    /// <summary>A folder's files that are not named like tables, beside some that are.</summary>
    public IReadOnlyList<CatalogFile> Others { get; private init; } = [];

    /// <summary>The HATS catalog, which for a collection is its primary table; otherwise null.</summary>
    public HatsCatalog? Hats { get; private init; }

    /// <summary>The properties of a HATS collection; otherwise null.</summary>
    public IReadOnlyDictionary<string, string>? Collection { get; private init; }

    /// <summary>The properties of <see cref="Hats"/>, or none.</summary>
    public IReadOnlyDictionary<string, string> Properties => Hats?.Properties ?? new Dictionary<string, string>();

    /// <summary>The folder that <see cref="CatalogFile.RelativePath"/> starts from.</summary>
    public string TableRoot => Hats?.Root ?? (Kind == LayoutKind.File ? Parent(Root) : Root);

    /// <summary>
    /// The layout of a path or address. One that names no table is an <see cref="UncleValException"/>.
    /// </summary>
    public static CatalogLayout Open(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        IStorage storage = Storages.For(path);
        string root = path.Length > 1 ? path.TrimEnd('/', Path.DirectorySeparatorChar) : path;
        string name = Path.GetFileName(root);
        if (
            (name == HatsProperties.CollectionFile || HatsProperties.CatalogFiles.Contains(name))
            && storage.FileExists(root)
        )
        {
            return Open(Parent(root));
        }

        if (storage is LocalStorage && File.Exists(Path.Join(root, UnfinishedMarker)))
        {
            throw new UncleValException(
                $"'{path}' is the output of scoring that was interrupted or is still running, so files may be "
                    + "missing. "
                    + "Finish it by scoring again with ScoringOptions.Resume."
            );
        }

        // A web server may answer for a folder as it does for a file, so an address counts as a file only if it has a
        // table's extension.
        bool mayBeFolder = storage is LocalStorage ? !File.Exists(root) : !TableNames.IsTable(root.Split('?')[0]);
        if (mayBeFolder && (OfHats(storage, root) ?? OfFolder(storage, root)) is { } layout)
            return layout;
        if (storage.FileExists(root))
            return OfFile(storage, root);
        if (storage is LocalStorage && TableFolder.IsGlob(root))
        {
            (string folder, List<CatalogFile> files) = TableFolder.Glob(root);
            return OfFiles(storage, folder, files)
                ?? throw new UncleValException($"No table matches '{path}'. Check the pattern.");
        }
        throw new UncleValException(
            Directory.Exists(root)
                ? $"The folder '{path}' holds no HATS catalog and no table. Check the path."
                : $"'{path}' does not exist. Check the path."
        );
    }

    public static bool IsVisitTable(CatalogFile file) => LooseVisitTables.Contains(file.RelativePath);

    public static CatalogLayout OfFile(IStorage storage, string path) =>
        new(LayoutKind.File, storage, path) { plainFiles = [new CatalogFile(path, Path.GetFileName(path))] };

    /// <summary>
    /// The files in order, less the HATS partitions that are farther from the region than the margin.
    /// </summary>
    public IReadOnlyList<CatalogFile> Files(SkyRegion? region = null, double marginArcsec = 0) =>
        Hats is null
            ? plainFiles
            :
            [
                .. Hats
                    .Partitions.Where(pixel =>
                        region?.MayOverlap(pixel.Order, pixel.Pixel, marginArcsec + Hats.MarginArcsec) ?? true
                    )
                    .SelectMany(Hats.FilesOf),
            ];

    /// <summary>
    /// The table that stands for the columns of all: the first of the files that has rows, or else HATS's own empty
    /// one.
    /// </summary>
    public (CatalogFile File, ITable Table) SampleTable(
        IReadOnlyList<CatalogFile> files,
        Func<CatalogFile, ITable> open
    )
    {
        foreach (CatalogFile file in files)
        {
            if (open(file) is { } table && !table.IsKnownEmpty())
                return (file, table);
        }
        if (files.Count > 0)
            return (files[0], open(files[0]));
        if (SchemaFile() is { } schema)
            return (schema, ParquetTable.Open(Storage, schema.Path));
        throw new UncleValException(
            $"'{Root}' has no partition in the part of the sky that was asked for. Check the region."
        );
    }

    /// <summary>A HATS catalog's Parquet file that has its columns and no rows, or null.</summary>
    public CatalogFile? SchemaFile() =>
        Storage.FileExists($"{TableRoot}/{CommonMetadata}")
            ? new CatalogFile($"{TableRoot}/{CommonMetadata}", CommonMetadata)
            : null;

    /// <summary>The object table that comes with the catalog, or null.</summary>
    public string? FindObjects() =>
        Kind == LayoutKind.Download && Storage.FileExists($"{Root}/{DownloadedObjects}")
            ? $"{Root}/{DownloadedObjects}"
            : null;

    /// <summary>The visit table that comes with the catalog, or null.</summary>
    public string? FindVisits()
    {
        List<string> folders = Kind == LayoutKind.File ? [] : [Root];
        if (Hats is not null)
            folders.Add(Parent(Root));
        if (Kind == LayoutKind.HatsCatalog && Storage.FileExists($"{folders[1]}/{HatsProperties.CollectionFile}"))
            folders.Add(Parent(folders[1]));
        string[] names = Hats is null ? LooseVisitTables : TableNames.VisitTables;
        return folders
            .SelectMany(folder => names.Select(name => $"{folder}/{name}"))
            .FirstOrDefault(Storage.FileExists);
    }

    /// <summary>A collection's default margin, or null when it has none or the margin was not downloaded.</summary>
    public HatsCatalog? FindMargin() =>
        Collection?.GetValueOrDefault("default_margin") is { Length: > 0 } name
            ? HatsCatalog.TryOpenMember(Storage, Root, name)
            : null;

    private static string Parent(string path)
    {
        int scheme = path.IndexOf("://", StringComparison.Ordinal);
        if (scheme < 0)
            return Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
        int lastSlash = path.LastIndexOf('/');
        return lastSlash > scheme + 2 ? path[..lastSlash] : path;
    }

    private static CatalogLayout? OfHats(IStorage storage, string root)
    {
        if (HatsProperties.OfCollection(storage, root) is not { } collection)
        {
            return HatsCatalog.TryOpen(storage, root) is { } catalog
                ? new CatalogLayout(LayoutKind.HatsCatalog, storage, root) { Hats = catalog }
                : null;
        }

        string primary = collection.GetValueOrDefault("hats_primary_table_url")
            ?? throw new UncleValException(
                $"'{root}/{HatsProperties.CollectionFile}' has no hats_primary_table_url. "
                    + "Give the path of the catalog itself."
            );
        return new CatalogLayout(LayoutKind.HatsCollection, storage, root)
        {
            Collection = collection,
            Hats = HatsCatalog.TryOpenMember(storage, root, primary)
                ?? throw new UncleValException(
                    $"The collection '{root}' names the catalog '{primary}', which is missing. Copy or download it."
                ),
        };
    }

    private static CatalogLayout? OfFolder(IStorage storage, string root)
    {
        var sources = new CatalogFile($"{root}/{DownloadedSources}", DownloadedSources);
        if (storage.FileExists(sources.Path))
            return new CatalogLayout(LayoutKind.Download, storage, root) { plainFiles = [sources] };

        List<CatalogFile> files = [.. TableFolder.Visible(storage, root)];
        List<string> catalogs =
        [
            .. files
                .Where(file =>
                    Path.GetFileName(file.Path)
                        is HatsProperties.CollectionFile
                            or "hats.properties"
                            or "partition_info.csv"
                )
                .Select(file => file.RelativePath.Split('/'))
                .Where(parts => parts.Length > 1)
                .Select(parts => parts[0])
                .Distinct(),
        ];
        if (catalogs.Count > 1)
        {
            throw new UncleValException(
                $"'{root}' holds several catalogs: {string.Join(", ", catalogs.Take(10))}. "
                    + "Give the path of one of them."
            );
        }
        if (catalogs.Count == 1)
            return Open($"{root}/{catalogs[0]}");
        return OfFiles(storage, root, files.FindAll(TableFolder.HoldsRows));
    }

    private static CatalogLayout? OfFiles(IStorage storage, string root, List<CatalogFile> files)
    {
        List<CatalogFile> tables = files.FindAll(file => TableNames.IsTable(file.Path));
        if (tables.Count == 0)
            tables = files.FindAll(file => !TableNames.IsNoteOrBackup(file.Path));
        return tables.Count == 0
            ? null
            : new CatalogLayout(LayoutKind.Folder, storage, root)
            {
                plainFiles = tables,
                Others = [.. files.Except(tables)],
            };
    }
}
