using System.Text.Json;
using UncleVal.Storage;

namespace UncleVal.Scoring;

/// <summary>
/// What a scored folder was made from, and which files it holds. Equal work gives equal bytes, wherever it is done.
/// </summary>
/// <param name="Model">The model's fingerprint, or null when it has none.</param>
/// <param name="Settings">The options that change the output.</param>
/// <param name="Inputs">For each input file, a text that changes when the file does.</param>
/// <param name="Files">Every file of the folder but this one, finished or not.</param>
internal sealed record ScoringManifest(
    string? Model,
    Dictionary<string, string> Settings,
    Dictionary<string, string> Inputs,
    string[] Files
)
{
    private const int FormatVersion = 1;

    public static ScoringManifest Read(Stream stream, string path)
    {
        static Dictionary<string, string> Map(JsonElement map) =>
            map.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.GetString()!);

        try
        {
            using var document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            if (root.GetProperty("version").GetInt32() > FormatVersion)
            {
                throw new UncleValException(
                    $"'{path}' was written by a newer UncleVal. Upgrade UncleVal, or choose another folder."
                );
            }

            // These files may be deleted, so none may lie outside the folder.
            string[] files = [.. root.GetProperty("files").EnumerateArray().Select(file => file.GetString() ?? "")];
            return files.Any(file =>
                file.Length == 0 || Path.IsPathRooted(file) || file.Split('/', '\\').Contains("..")
            )
                ? throw new FormatException()
                : new ScoringManifest(
                    root.GetProperty("model").GetString(),
                    Map(root.GetProperty("settings")),
                    Map(root.GetProperty("inputs")),
                    files
                );
        }
        catch (Exception e)
            when (e
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
            )
        {
            throw new UncleValException(
                $"'{path}' is damaged, so what the folder holds is not known. Delete the folder, or choose another.",
                e
            );
        }
    }

    public void Write(string path) => AtomicFile.Write(path, overwrite: false, stream =>
        {
            using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
            json.WriteStartObject();
            json.WriteNumber("version", FormatVersion);
            json.WriteString("model", Model);
            foreach (
                (string name, Dictionary<string, string> map) in new[] { ("settings", Settings), ("inputs", Inputs) }
            )
            {
                json.WriteStartObject(name);
                foreach ((string key, string value) in map)
                    json.WriteString(key, value);
                json.WriteEndObject();
            }
            json.WriteStartArray("files");
            foreach (string file in Files)
                json.WriteStringValue(file);
            json.WriteEndArray();
            json.WriteEndObject();
        });

    /// <summary>Why this work cannot carry on from an earlier one, or null when it can.</summary>
    public string? DifferenceFrom(ScoringManifest earlier)
    {
        static string? Changed(Dictionary<string, string> a, Dictionary<string, string> b) =>
            a.Keys.Union(b.Keys).FirstOrDefault(key => a.GetValueOrDefault(key) != b.GetValueOrDefault(key));

        return Model is null ? "the model cannot be saved, so it cannot be told from a different model"
            : Model != earlier.Model ? "it was begun with a different model"
            : Changed(Settings, earlier.Settings) is { } setting
                ? $"it was begun with a different setting of '{setting}'"
            : Changed(Inputs, earlier.Inputs) is { } input ? $"the input '{input}' has changed since it was begun"
            : !Files.SequenceEqual(earlier.Files) ? "the input's list of files has changed since it was begun"
            : null;
    }
}
