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
    private static readonly string[] BackupEndings = ["~", ".bak", ".orig", ".old", ".tmp", ".part"];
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
        ".mrt",
        ".avro",
    ];

    /// <summary>Whether a file is named like a table. Its content has the last word.</summary>
    public static bool IsTable(string path) => Extensions.Contains(Extension(path)) && !IsNoteOrBackup(path);

    /// <summary>Whether a file in a folder is no part of the catalog, even if it holds measurements.</summary>
    public static bool IsNoteOrBackup(string path) =>
        BackupEndings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
        || (
            MayBeNote(path)
            && NoteNames.Any(note => Path.GetFileName(path).StartsWith(note, StringComparison.OrdinalIgnoreCase))
        );

    /// <summary>Whether a file's extension does not promise a table.</summary>
    public static bool MayBeNote(string path) =>
        NoteExtensions.Contains(Extension(path)) || !Extensions.Contains(Extension(path));

    /// <summary>Whether a file is named like a table of text that declares no types.</summary>
    public static bool IsPlainText(string path) =>
        TextExtensions.Contains(Extension(path))
        || (MayBeNote(path) && Extension(path) is not (".json" or ".jsonl" or ".ndjson"));

    /// <summary>What the names of a series of files have in common: where their letters and digits are.</summary>
    public static string Shape(string path) =>
        string.Concat(
            WithoutExtension(Path.GetFileName(path))
                .Select(c =>
                    char.IsDigit(c) ? '0'
                    : char.IsLetter(c) ? 'a'
                    : c
                )
        ) + Extension(path);

    /// <summary>A path without its extension, nor that of gzip after it.</summary>
    public static string WithoutExtension(string path) =>
        path[..^(Extension(path).Length + (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? 3 : 0))];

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

    /// <summary>The end of "J0123.45" is part of a name, and that of "star.V" is a band.</summary>
    private static string Extension(string path)
    {
        string name = path.ToLowerInvariant();
        string extension = Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name);
        return extension is [_, char first, _, ..] && char.IsLetter(first) ? extension : "";
    }
}
