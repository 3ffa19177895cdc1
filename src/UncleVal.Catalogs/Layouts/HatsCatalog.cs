using System.Globalization;
using UncleVal.Sky;
using UncleVal.Storage;

namespace UncleVal.Layouts;

/// <summary>A HEALPix pixel in the nested scheme, which is what one HATS partition covers.</summary>
internal sealed record HatsPixel(int Order, long Pixel)
{
    private const long PixelsPerFolder = 10_000;

    /// <summary>The partition's path in its catalog's folder.</summary>
    public string PathWith(string suffix)
    {
        long folder = Pixel / PixelsPerFolder * PixelsPerFolder;
        return string.Create(CultureInfo.InvariantCulture, $"dataset/Norder={Order}/Dir={folder}/Npix={Pixel}{suffix}");
    }
}

/// <summary>A HATS catalog: its properties and the partitions that it lists. Opening it opens no partition.</summary>
internal sealed class HatsCatalog
{
    private const string PartitionList = "partition_info.csv";

    private readonly IStorage storage;

    private HatsCatalog(IStorage storage, string root, Dictionary<string, string> properties)
    {
        this.storage = storage;
        Root = root;
        Properties = properties;
        if (properties.GetValueOrDefault("dataproduct_type") == "index")
        {
            throw new UncleValException(
                $"'{root}' is a HATS index, which holds no measurements. Give the path of its collection or catalog."
            );
        }
        Partitions = [.. (storage.FileExists($"{root}/{PartitionList}") ? Listed() : Found()).Distinct()];
    }

    public string Root { get; }

    public IReadOnlyDictionary<string, string> Properties { get; }

    public IReadOnlyList<HatsPixel> Partitions { get; }

    /// <summary>
    /// Whether this is a margin catalog: it repeats the objects that lie just outside each partition of another
    /// catalog.
    /// </summary>
    public bool IsMargin => Properties.GetValueOrDefault("dataproduct_type") == "margin";

    /// <summary>The width of a margin catalog's margins in arcseconds, or 0.</summary>
    public double MarginArcsec =>
        double.TryParse(
            Properties.GetValueOrDefault("hats_margin_threshold"),
            CultureInfo.InvariantCulture,
            out double width
        )
            ? width
            : 0;

    /// <summary>The catalog in a folder, or null when the folder holds none.</summary>
    public static HatsCatalog? TryOpen(IStorage storage, string root) =>
        HatsProperties.OfCatalog(storage, root) is { } properties ? new HatsCatalog(storage, root, properties) : null;

    /// <summary>A catalog that a collection names, or null when it is absent, as after a partial download.</summary>
    public static HatsCatalog? TryOpenMember(IStorage storage, string collection, string name) =>
        TryOpen(storage, $"{collection}/{FolderOfMember(name)}");

    /// <summary>The folder, within a collection's, of a catalog that it names.</summary>
    public static string FolderOfMember(string name)
    {
        // A collection that was moved may still name its catalogs by their old, absolute paths.
        name = name.TrimEnd('/');
        bool isAbsolute =
            name.StartsWith('/') || name.Contains(':', StringComparison.Ordinal) || name.Split('/').Contains("..");
        return isAbsolute ? name[(name.LastIndexOf('/') + 1)..] : name;
    }

    /// <summary>
    /// The files of a partition. A local one that is listed and missing is an <see cref="UncleValException"/>.
    /// </summary>
    public IReadOnlyList<CatalogFile> FilesOf(HatsPixel pixel)
    {
        string suffix = Properties.GetValueOrDefault("hats_npix_suffix", ".parquet");
        string relative = pixel.PathWith(suffix).TrimEnd('/');
        string path = $"{Root}/{relative}";
        List<CatalogFile> files = [];
        if (suffix == "/")
        {
            foreach (CatalogFile file in TableFolder.Visible(storage, path))
                files.Add(new CatalogFile(file.Path, $"{relative}/{file.RelativePath}") { Pixel = pixel });
        }
        else if (storage is not LocalStorage || storage.FileExists(path))
        {
            files.Add(new CatalogFile(path, relative) { Pixel = pixel });
        }
        if (files.Count > 0 || Directory.Exists(path))
            return files;
        throw new UncleValException(
            storage is LocalStorage
                ? $"The partition '{path}' is listed in {PartitionList} but is missing. "
                    + "Copy or download it, or select a region without it."
                : $"The partition '{path}' is a folder whose files this server does not list. "
                    + "Download the catalog, or read it through s3://."
        );
    }

    private static HatsPixel? Parse(string? order, string? pixel) =>
        int.TryParse(order, CultureInfo.InvariantCulture, out int k)
        && k is >= 0 and <= Healpix.MaxOrder
        && long.TryParse(pixel, CultureInfo.InvariantCulture, out long n)
        && n >= 0
        && n < Healpix.PixelCount(k)
            ? new HatsPixel(k, n)
            : null;

    private List<HatsPixel> Listed()
    {
        string path = $"{Root}/{PartitionList}";
        using var reader = new StreamReader(storage.OpenRead(path));
        static string[] Cells(string? line) =>
            (line ?? "").Replace("\"", "", StringComparison.Ordinal).Split(',', StringSplitOptions.TrimEntries);
        string[] header = Cells(reader.ReadLine());
        int order = Array.IndexOf(header, "Norder");
        int pixel = Array.IndexOf(header, "Npix");
        if (order < 0 || pixel < 0)
        {
            throw new UncleValException(
                $"'{path}' has no Norder and Npix columns. "
                    + "Download it again, or delete it to have the folders searched."
            );
        }

        var pixels = new List<HatsPixel>();
        for (int number = 2; reader.ReadLine() is { } line; number++)
        {
            if (string.IsNullOrWhiteSpace(line))
                continue;
            string[] cells = Cells(line);
            pixels.Add(
                Parse(cells.ElementAtOrDefault(order), cells.ElementAtOrDefault(pixel))
                    ?? throw new UncleValException(
                        $"Line {number} of '{path}' does not name a HEALPix pixel. Download the file again."
                    )
            );
        }
        return pixels;
    }

    private List<HatsPixel> Found()
    {
        var pixels = new List<HatsPixel>();
        foreach (CatalogFile file in TableFolder.Visible(storage, $"{Root}/dataset"))
        {
            if (
                file.RelativePath.Split('/', '=', '.') is ["Norder", string order, "Dir", _, "Npix", string number, ..]
                && Parse(order, number) is { } pixel
            )
            {
                pixels.Add(pixel);
            }
        }
        return pixels.Count > 0
            ? pixels
            : throw new UncleValException(
                $"The HATS catalog '{Root}' has neither {PartitionList} nor any partition under dataset/. "
                    + "Download it again."
            );
    }
}
