using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Layouts;
using UncleVal.Sky;
using UncleVal.Storage;
using static UncleVal.Formats.Parquet.Splicing.ParquetFormat;

namespace UncleVal.Writing.Hats;

/// <summary>
/// The files of a HATS catalog that describe its Parquet partitions. They are made from the footers of the finished
/// partitions, so it does not matter which process or which run wrote those.
/// </summary>
internal sealed class HatsSummaries
{
    public const string SchemaFile = Dataset + "/_common_metadata";
    public const string MetadataFile = Dataset + "/" + DatasetMetadata.FileName;

    private const string Dataset = "dataset";

    private readonly string root;
    private readonly Action<string> warn;
    private readonly CancellationToken cancellation;

    /// <summary>
    /// The file whose schema is used for all. It is the largest, because an empty file's columns may have no proper
    /// types.
    /// </summary>
    private readonly string largest;

    /// <summary>The files with that schema, sorted by HEALPix index as LSDB expects.</summary>
    private readonly List<CatalogFile> described = [];

    /// <summary>A file that has rows and other columns, so that no one schema fits the catalog.</summary>
    private readonly string? mismatchedFile;

    /// <param name="root">The catalog's folder, which is local.</param>
    /// <param name="files">Its partitions' files, of which only the relative paths and the pixels count.</param>
    /// <param name="warn">Told why an optional file is left out.</param>
    /// <param name="cancellation">Stops the work.</param>
    public HatsSummaries(
        string root,
        IReadOnlyList<CatalogFile> files,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        this.root = root;
        this.warn = warn;
        this.cancellation = cancellation;
        largest = files.Select(PathOf).MaxBy(LocalStorage.Instance.Length)!;
        Table = ParquetTable.Open(LocalStorage.Instance, largest);

        ThriftStruct template = ParquetFooter.Read(largest);
        static long SkyOrder(HatsPixel pixel) => pixel.Pixel << (2 * (Healpix.MaxOrder - pixel.Order));
        foreach (CatalogFile file in files.OrderBy(file => SkyOrder(file.Pixel!)))
        {
            cancellation.ThrowIfCancellationRequested();
            ThriftStruct footer = ParquetFooter.Read(PathOf(file));
            long rows = footer.Integer(FileMetaData.RowCount) ?? 0;
            RowCount += rows;
            if (DatasetMetadata.HaveSameColumns(template, footer))
                described.Add(file);
            else if (rows > 0)
                mismatchedFile ??= PathOf(file);
        }
    }

    /// <summary>The partition whose columns stand for all.</summary>
    public ParquetTable Table { get; }

    public long RowCount { get; }

    public void WriteSchema() => ParquetFooter.WriteSchemaOf(largest, Path.Join(root, SchemaFile));

    public void WriteMetadata()
    {
        if (mismatchedFile is not null)
        {
            warn(
                $"'{mismatchedFile}' and '{largest}' have different columns, so '{root}' gets no {MetadataFile} and no "
                    + $"{PartitionStatistics.FileName}. LSDB can open it, but cannot sample it or give its statistics."
            );
            return;
        }

        IEnumerable<string> paths = described.Select(file => file.RelativePath[(Dataset.Length + 1)..]);
        if (!DatasetMetadata.TryWrite(Path.Join(root, Dataset), paths, ParquetFooter.Read(largest), cancellation))
            warn($"'{root}' gets no {MetadataFile}, which would exceed Parquet's limit of 2 GB.");
    }

    public void WriteStatistics()
    {
        if (mismatchedFile is not null)
            return;
        using var statistics = new PartitionStatistics(Path.Join(root, PartitionStatistics.FileName), Table.Leaves);
        foreach (CatalogFile file in described)
        {
            cancellation.ThrowIfCancellationRequested();
            statistics.Add(file.Pixel!, PathOf(file));
        }
        statistics.Commit();
    }

    private string PathOf(CatalogFile file) => Path.Join(root, file.RelativePath);
}
