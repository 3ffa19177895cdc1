using System.Text.RegularExpressions;
using UncleVal.Storage;

namespace UncleVal.Layouts;

/// <summary>The Java-style properties files that describe HATS catalogs and collections.</summary>
internal static partial class HatsProperties
{
    public const string CollectionFile = "collection.properties";

    /// <summary>The names of a catalog's file, the current one first.</summary>
    public static readonly string[] CatalogFiles = ["hats.properties", "properties"];

    /// <summary>The properties of a catalog in a folder, or null when the folder holds none.</summary>
    public static Dictionary<string, string>? OfCatalog(IStorage storage, string folder) =>
        Read(storage, $"{folder}/{CatalogFiles[0]}") ?? Read(storage, $"{folder}/{CatalogFiles[1]}");

    /// <summary>The properties of a collection in a folder, or null when the folder holds none.</summary>
    public static Dictionary<string, string>? OfCollection(IStorage storage, string folder) =>
        Read(storage, $"{folder}/{CollectionFile}");

    private static Dictionary<string, string>? Read(IStorage storage, string path)
    {
        if (!storage.FileExists(path))
            return null;
        var properties = new Dictionary<string, string>(StringComparer.Ordinal);
        using var reader = new StreamReader(storage.OpenRead(path));
        while (reader.ReadLine()?.Trim() is { } line)
        {
            if (line is [] or ['#' or '!', ..])
                continue;
            while (line.EndsWith('\\') && !line.EndsWith(@"\\", StringComparison.Ordinal))
                line = line[..^1] + reader.ReadLine()?.Trim();
            int end = line.AsSpan().IndexOfAny("=: \t");
            if (end > 0)
            {
                properties[line[..end]] = Unescape(
                    line[end..].TrimStart() is ['=' or ':', .. string rest] ? rest.TrimStart() : line[end..].TrimStart()
                );
            }
        }
        return properties;
    }

    private static string Unescape(string text) =>
        Escape()
            .Replace(text, escape =>
                escape.Length == 2 ? escape.Value[1..] : $"{(char)Convert.ToUInt16(escape.Value[2..], 16)}"
            );

    [GeneratedRegex(@"\\(?:u[0-9A-Fa-f]{4}|.)")]
    private static partial Regex Escape();
}
