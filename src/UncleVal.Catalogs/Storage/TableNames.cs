namespace UncleVal.Storage;

/// <summary>What a file's name says about the table in it.</summary>
internal static class TableNames
{
    /// <summary>Where Rubin's releases keep the visit table, below the folder that holds their collections.</summary>
    public static readonly string[] VisitTables =
    [
        "public_parquet/ccd_visit.parquet",
        "public-files/visit_detector.parquet",
    ];

    private static readonly string[] ParquetExtensions = [".parquet", ".parq", ".pq"];
    private static readonly string[] FitsExtensions = [".fits", ".fit", ".fts"];
    private static readonly string[] FeatherExtensions = [".feather", ".arrow", ".arrows", ".ipc"];
    private static readonly string[] NoteExtensions = [".txt", ".dat", ".lc", ".phot", ".ascii", ".tbl"];
    private static readonly string[] TextExtensions = [".csv", ".tsv", ".tab", ".ipac", .. NoteExtensions];

    /// <summary>How the names of the usual notes beside data begin.</summary>
    private static readonly string[] NoteNames =
    [
        "readme",
        "license",
        "licence",
        "notes",
        "md5sum",
        "sha256sum",
        "checksum",
    ];
    private static readonly string[] Extensions =
    [
        .. ParquetExtensions,
        .. FitsExtensions,
        .. FeatherExtensions,
        .. TextExtensions,
        ".ecsv",
        ".vot",
        ".votable",
        ".xml",
    ];

    /// <summary>
    /// Whether a file found in a folder is named like a table. A file that the user names may be called anything.
    /// </summary>
    public static bool IsTable(string path)
    {
        string name = Path.GetFileName(path);
        bool isNote =
            MayBeNote(path) && NoteNames.Any(note => name.StartsWith(note, StringComparison.OrdinalIgnoreCase));
        return !isNote && Extensions.Contains(Extension(path));
    }

    /// <summary>Whether a file has an extension that light curves share with any other text.</summary>
    public static bool MayBeNote(string path) => NoteExtensions.Contains(Extension(path));

    /// <summary>Whether a file is named like a table of text that declares no types.</summary>
    public static bool IsPlainText(string path) => TextExtensions.Contains(Extension(path));

    /// <summary>Whether a file is named like Parquet that is not gzipped.</summary>
    public static bool IsParquet(string path) => ParquetExtensions.Contains(Path.GetExtension(path));

    /// <summary>The binary format that the file's extension promises, or null.</summary>
    public static string? BinaryFormat(string path) =>
        Extension(path) switch
        {
            var extension when ParquetExtensions.Contains(extension) => "Parquet",
            var extension when FitsExtensions.Contains(extension) => "FITS",
            var extension when FeatherExtensions.Contains(extension) => "Feather",
            _ => null,
        };

    private static string Extension(string path)
    {
        string name = path.ToLowerInvariant();
        return Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name);
    }
}
