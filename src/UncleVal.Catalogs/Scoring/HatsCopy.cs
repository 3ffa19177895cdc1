using System.Globalization;
using UncleVal.Hats;
using UncleVal.Layouts;
using UncleVal.Loading;
using UncleVal.ParquetSplicing;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Scoring;

/// <summary>
/// Plans the copy of a HATS catalog or collection. <c>_metadata</c> and <c>data_thumbnail.parquet</c> are optional and
/// would describe the old columns, so they are left behind.
/// </summary>
internal sealed class HatsCopy(Catalog catalog, IReadOnlyList<TableColumn> added, CopyPlan plan, string output)
{
    private const string PrimaryKey = "hats_primary_table_url",
        DefaultColumnsKey = "hats_cols_default";

    private readonly CatalogLayout layout = catalog.Layout;

    private bool IsWhole => catalog.Options.Region is null;

    public void Plan()
    {
        if (catalog.Files.Count == 0)
        {
            throw new UncleValException(
                $"'{catalog.Name}' has no partition to score. Check the path, and the region if you gave one."
            );
        }

        if (layout.Collection is null)
        {
            AddCatalog(layout.Hats!, catalog.Files, "", primary: null);
            return;
        }

        var properties = new Dictionary<string, string>(layout.Collection);
        string primary = properties[PrimaryKey] = FolderOf(layout.Hats!.Root);
        AddCatalog(layout.Hats, catalog.Files, primary + "/", primary: null);

        var margins = new Dictionary<string, string>();
        foreach (string name in Words(properties, "all_margins").Union(Words(properties, "default_margin")))
        {
            if (AddMargin(name, primary) is { } folder)
                margins[name] = folder;
        }
        SetWords(properties, "all_margins", margins.Values);
        SetWords(
            properties,
            "default_margin",
            Words(properties, "default_margin").Where(margins.ContainsKey).Select(name => margins[name])
        );

        // The list alternates a column and the folder of its index.
        string[][] indexes =
        [
            .. Words(properties, "all_indexes").Chunk(2).Where(pair => pair.Length == 2 && AddIndex(pair[1])),
        ];
        SetWords(properties, "all_indexes", indexes.SelectMany(pair => pair));
        SetWords(
            properties,
            "default_index",
            Words(properties, "default_index").Intersect(indexes.Select(pair => pair[0]))
        );
        plan.AddText(HatsProperties.CollectionFile, () => HatsText.Properties("HATS Collection", properties));
    }

    private static string[] Words(IReadOnlyDictionary<string, string> properties, string key) =>
        properties.GetValueOrDefault(key, "").Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries);

    private static void SetWords(Dictionary<string, string> properties, string key, IEnumerable<string> words)
    {
        if ((properties[key] = string.Join(' ', words)).Length == 0)
            properties.Remove(key);
    }

    private string FolderOf(string member) => member[(layout.Root.Length + 1)..];

    /// <summary>The margin's folder, or null if the copy goes without it.</summary>
    private string? AddMargin(string name, string primary)
    {
        HatsCatalog? margin;
        CatalogFile[] files;
        try
        {
            margin = HatsCatalog.TryOpenMember(layout.Storage, layout.Root, name)
                ?? throw new UncleValException("It is absent.");
            bool IsWanted(HatsPixel pixel) =>
                catalog.Options.Region?.MayOverlap(pixel.Order, pixel.Pixel, margin.MarginArcsec) ?? true;
            files = [.. margin.Partitions.Where(IsWanted).SelectMany(margin.FilesOf)];
        }
        catch (UncleValException e) when (e.InnerException is null)
        {
            catalog.Warn($"The margin catalog '{name}' of '{catalog.Name}' is left out of the copy. {e.Message}");
            return null;
        }
        if (files.Length == 0)
            return null;
        AddCatalog(margin, files, FolderOf(margin.Root) + "/", primary);
        return FolderOf(margin.Root);
    }

    /// <summary>An index gives each id's partition, which scoring does not change.</summary>
    private bool AddIndex(string folder)
    {
        CatalogFile[] files =
            IsWhole && !folder.Contains("..", StringComparison.Ordinal) && !Path.IsPathRooted(folder)
                ?
                [
                    .. layout
                        .Storage.ListFiles($"{layout.Root}/{folder}")
                        .Select(path => new CatalogFile(path, FolderOf(path).Replace('\\', '/'))),
                ]
                : [];
        Array.ForEach(files, file => plan.AddCopy(file.Path, file.RelativePath));
        return files.Length > 0;
    }

    /// <summary>Adds the primary table or, when <paramref name="primary"/> names that, one of its margins.</summary>
    private void AddCatalog(HatsCatalog source, IReadOnlyList<CatalogFile> files, string prefix, string? primary)
    {
        plan.Tables.AddRange(
            files.Select(file => new PlannedTable(file, prefix + file.RelativePath, IsMargin: primary is not null))
        );
        string[] written = [.. files.Select(file => Path.Join(output, prefix + file.RelativePath))];
        if (!FileScorer.IsCsv(written[0]))
        {
            // The columns of a file without rows may have no proper types, so the largest file stands for all.
            void WriteSchema(string path) =>
                ParquetFooter.WriteSchemaOf(written.MaxBy(LocalStorage.Instance.Length)!, path);
            plan.Extras.Add(new PlannedExtra(prefix + "dataset/_common_metadata", WriteSchema));
        }

        var properties = new Dictionary<string, string>(source.Properties);
        if (primary is not null)
            properties[PrimaryKey] = primary;
        if (properties.ContainsKey(DefaultColumnsKey))
        {
            // A nest that is named whole brings its new columns, and must not be named in part as well.
            string[] defaults = Words(properties, DefaultColumnsKey);
            SetWords(
                properties,
                DefaultColumnsKey,
                defaults.Union(added.Where(column => !defaults.Contains(column.Nest)).Select(column => column.FullName))
            );
        }

        HatsPixel[] pixels = [.. files.Select(file => file.Pixel!).Distinct()];
        bool hasEveryRow = IsWhole || pixels.Length == source.Partitions.Count;
        string[] maps =
        [
            "point_map.fits",
            "skymap.fits",
            .. Words(properties, "hats_skymap_alt_orders").Select(order => $"skymap.{order}.fits"),
        ];
        bool Exists(string map) => map == Path.GetFileName(map) && layout.Storage.FileExists($"{source.Root}/{map}");
        foreach (string map in hasEveryRow ? maps.Where(Exists) : [])
            plan.AddCopy($"{source.Root}/{map}", prefix + map);

        plan.AddText(prefix + HatsText.PartitionListFile, () => HatsText.PartitionList(pixels));
        var text = new Lazy<string>(() =>
            HatsText.Properties("HATS catalog", hasEveryRow ? properties : OfPart(properties, written))
        );
        foreach (string name in HatsProperties.CatalogFiles.Reverse())
            plan.AddText(prefix + name, () => text.Value);
    }

    private static Dictionary<string, string> OfPart(Dictionary<string, string> properties, string[] files)
    {
        properties["hats_nrows"] = files
            .Sum(file => ParquetTable.Open(LocalStorage.Instance, file).RowCount)
            .ToString(CultureInfo.InvariantCulture);
        foreach (
            string key in (string[])["hats_skymap_order", "hats_skymap_alt_orders", "moc_sky_fraction", "hats_estsize"]
        )
        {
            properties.Remove(key);
        }

        return properties;
    }
}
