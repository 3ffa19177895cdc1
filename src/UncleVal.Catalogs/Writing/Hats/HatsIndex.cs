using UncleVal.Formats.Parquet.Reading;
using UncleVal.Formats.Parquet.Splicing;
using UncleVal.Layouts;
using UncleVal.Storage;

namespace UncleVal.Writing.Hats;

/// <summary>An index catalog of a HATS collection, which gives the partition of each id.</summary>
internal static class HatsIndex
{
    /// <summary>
    /// The index's files by their paths in its folder, or none if it is absent. Where the folder cannot be listed, as
    /// on most web servers, they are found through the index's <c>_metadata</c>, as HATS itself finds them.
    /// </summary>
    public static IReadOnlyList<string> FilesIn(IStorage storage, string folder)
    {
        IReadOnlyList<string> listed = storage.ListFiles(folder);
        if (listed.Count > 0)
            return [.. listed.Select(path => path[(folder.Length + 1)..].Replace('\\', '/'))];

        string metadata = $"{folder}/{HatsSummaries.MetadataFile}";
        if (!storage.FileExists(metadata))
            return [];

        // Opening it as a table reports a damaged footer properly.
        ParquetTable.Open(storage, metadata);
        using Stream stream = storage.OpenRead(metadata);
        string[] parts = [.. DatasetMetadata.FilesListedIn(stream)];
        if (Array.Find(parts, part => Path.IsPathRooted(part) || part.Split('/', '\\').Contains("..")) is { } outside)
        {
            throw new UncleValException(
                $"'{metadata}' lists '{outside}', which is outside its folder. "
                    + "Score the catalog without its collection."
            );
        }

        string[] optional = [HatsSummaries.SchemaFile, .. HatsProperties.CatalogFiles];
        return
        [
            .. parts.Select(part => "dataset/" + part),
            HatsSummaries.MetadataFile,
            .. optional.Where(name => storage.FileExists($"{folder}/{name}")),
        ];
    }
}
