using System.Globalization;
using UncleVal.Formats.Parquet.Reading;
using UncleVal.Layouts;
using UncleVal.LightCurves.Measurements;
using UncleVal.Tables;
using UncleVal.Writing.Hats;

namespace UncleVal.Writing;

/// <summary>
/// Plans the copy of a HATS catalog or collection. <c>data_thumbnail.parquet</c> is optional and would have the old
/// columns, so it is left behind.
/// </summary>
internal sealed class HatsCopy(
    Catalog catalog,
    IReadOnlyList<TableColumn> added,
    CopyPlan plan,
    string output,
    CancellationToken cancellation
)
{
    private const string PrimaryKey = "hats_primary_table_url";
    private const string DefaultColumnsKey = "hats_cols_default";

    /// <summary>The properties that describe the whole catalog, and are dropped from the copy of a region.</summary>
    private static readonly string[] WholeSkyKeys =
    [
        HatsRowCheck.Key,
        "hats_skymap_order",
        "hats_skymap_alt_orders",
        "moc_sky_fraction",
        "hats_estsize",
    ];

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
        var indexes = new List<(string Column, string Folder)>();
        foreach (string[] pair in Words(properties, "all_indexes").Chunk(2))
        {
            if (pair is [string column, string name] && AddIndex(name) is { } folder)
                indexes.Add((column, folder));
        }
        SetWords(properties, "all_indexes", indexes.Select(index => $"{index.Column} {index.Folder}"));
        SetWords(
            properties,
            "default_index",
            Words(properties, "default_index").Intersect(indexes.Select(index => index.Column))
        );
        plan.AddText(HatsProperties.CollectionFile, () => HatsText.Properties("HATS Collection", properties));
    }

    private static string[] Words(IReadOnlyDictionary<string, string> properties, string key) =>
        properties.GetValueOrDefault(key, "").Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries);

    private static void SetWords(Dictionary<string, string> properties, string key, IEnumerable<string> words)
    {
        string value = string.Join(' ', words);
        if (value.Length == 0)
            properties.Remove(key);
        else
            properties[key] = value;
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
    /// <returns>The index's folder, or null if the copy goes without it.</returns>
    private string? AddIndex(string name)
    {
        string folder = HatsCatalog.FolderOfMember(name);
        bool mayCopy = IsWhole && folder is not ("" or "." or "..");
        IReadOnlyList<string> files = mayCopy ? HatsIndex.FilesIn(layout.Storage, $"{layout.Root}/{folder}") : [];
        foreach (string file in files)
            plan.AddCopy($"{layout.Root}/{folder}/{file}", $"{folder}/{file}");
        if (files.Count > 0)
            return folder;

        string cause = IsWhole ? "Its files cannot be found." : "It lists objects outside the region.";
        catalog.Warn($"The index catalog '{name}' of '{catalog.Name}' is left out of the copy. {cause}");
        return null;
    }

    /// <summary>Adds the primary table or, when <paramref name="primary"/> names that, one of its margins.</summary>
    private void AddCatalog(HatsCatalog source, IReadOnlyList<CatalogFile> files, string prefix, string? primary)
    {
        plan.Tables.AddRange(
            files.Select(file => new PlannedTable(file, prefix + file.RelativePath, IsMargin: primary is not null))
        );
        Lazy<HatsSummaries>? summaries = FileScorer.IsCsv(files[0].RelativePath) ? null : AddSummaries(files, prefix);

        var properties = new Dictionary<string, string>(source.Properties);
        if (primary is not null)
            properties[PrimaryKey] = primary;
        HatsPixel[] pixels = [.. files.Select(file => file.Pixel!).Distinct()];
        if (IsWhole || pixels.Length == source.Partitions.Count)
            AddSkyMaps(source, prefix);
        else
            Array.ForEach(WholeSkyKeys, key => properties.Remove(key));

        plan.AddText(prefix + HatsText.PartitionListFile, () => HatsText.PartitionList(pixels));
        var text = new Lazy<string>(() =>
        {
            if (summaries?.Value is { RowCount: long rows })
            {
                new HatsRowCheck(source, files, message => catalog.Warn(message)).Compare(rows);
                properties[HatsRowCheck.Key] = rows.ToString(CultureInfo.InvariantCulture);
            }
            AddDefaultColumns(properties, summaries?.Value.Table);
            return HatsText.Properties("HATS catalog", properties);
        });
        foreach (string name in HatsProperties.CatalogFiles.Reverse())
            plan.AddText(prefix + name, () => text.Value);
    }

    /// <summary>The summaries may be asked for only when the tables have been written.</summary>
    private Lazy<HatsSummaries> AddSummaries(IReadOnlyList<CatalogFile> files, string prefix)
    {
        string root = Path.TrimEndingDirectorySeparator(Path.Join(output, prefix));
        var summaries = new Lazy<HatsSummaries>(() => new(root, files, message => catalog.Warn(message), cancellation));
        plan.Extras.Add(new PlannedExtra(prefix + HatsSummaries.SchemaFile, _ => summaries.Value.WriteSchema()));
        plan.Extras.Add(new PlannedExtra(prefix + HatsSummaries.MetadataFile, _ => summaries.Value.WriteMetadata()));
        plan.Extras.Add(
            new PlannedExtra(prefix + PartitionStatistics.FileName, _ => summaries.Value.WriteStatistics())
        );
        return summaries;
    }

    private void AddSkyMaps(HatsCatalog source, string prefix)
    {
        string[] maps =
        [
            "point_map.fits",
            "skymap.fits",
            .. Words(source.Properties, "hats_skymap_alt_orders").Select(order => $"skymap.{order}.fits"),
        ];
        bool Exists(string map) => map == Path.GetFileName(map) && layout.Storage.FileExists($"{source.Root}/{map}");
        foreach (string map in maps.Where(Exists))
            plan.AddCopy($"{source.Root}/{map}", prefix + map);
    }

    /// <summary>
    /// LSDB refuses a list that names a nest both whole and in part, and can load a list of structs only whole.
    /// </summary>
    private void AddDefaultColumns(Dictionary<string, string> properties, ParquetTable? written)
    {
        if (!properties.ContainsKey(DefaultColumnsKey))
            return;
        List<string> names = [.. Words(properties, DefaultColumnsKey)];
        foreach (TableColumn column in added.Where(column => column.Nest is null || !names.Contains(column.Nest)))
        {
            if (written?.IndexOf(column) is >= 0 and int index && written.Leaves[index].IsInListOfStructs)
            {
                names.RemoveAll(name => name.StartsWith(column.Nest + ".", StringComparison.Ordinal));
                names.Add(column.Nest!);
            }
            else
            {
                names.Add(column.FullName);
            }
        }
        SetWords(properties, DefaultColumnsKey, names.Distinct());
    }
}
