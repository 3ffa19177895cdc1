using System.Text.Json;
using UncleVal.Storage;

namespace UncleVal.Writing;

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
    /// <summary>The setting that lists the new columns' full names, with spaces between them.</summary>
    public const string NewColumnsSetting = "new columns";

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
            if (files.Any(file => file.Length == 0 || Path.IsPathRooted(file) || file.Split('/', '\\').Contains("..")))
                throw new FormatException();
            return new ScoringManifest(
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

    public void Write(string path, bool overwrite) => AtomicFile.Write(path, overwrite, stream =>
        {
            using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
            json.WriteStartObject();
            json.WriteNumber("version", FormatVersion);
            json.WriteString("model", Model);
            WriteMap(json, "settings", Settings);
            WriteMap(json, "inputs", Inputs);
            json.WriteStartArray("files");
            foreach (string file in Files)
                json.WriteStringValue(file);
            json.WriteEndArray();
            json.WriteEndObject();
        });

    /// <summary>
    /// Why this is not the same work as an earlier one, or null when it is. An earlier release wrote fewer files for
    /// the same work, and no corrected magnitude error.
    /// </summary>
    public string? DifferenceFrom(ScoringManifest earlier)
    {
        if (Model is null)
            return "the model cannot be saved, so it cannot be told from a different model";
        if (Model != earlier.Model)
            return "it was begun with a different model";
        bool lacksOnlyMagnitudeError =
            ColumnsBeforeMagnitudeError() == earlier.Settings.GetValueOrDefault(NewColumnsSetting);
        bool Counts(string setting) => setting != NewColumnsSetting || !lacksOnlyMagnitudeError;
        if (Changed(Settings, earlier.Settings).FirstOrDefault(Counts) is { } setting)
            return $"it was begun with a different setting of '{setting}'";
        if (Changed(Inputs, earlier.Inputs).FirstOrDefault() is { } input)
            return $"the input '{input}' has changed since it was begun";
        return earlier.Files.Except(Files).Any() ? "the input's list of files has changed since it was begun" : null;
    }

    /// <summary>Whether the tables of an earlier run of the same work can stand beside this one's.</summary>
    public bool HasColumnsOf(ScoringManifest earlier) =>
        Settings[NewColumnsSetting] == earlier.Settings.GetValueOrDefault(NewColumnsSetting);

    private static void WriteMap(Utf8JsonWriter json, string name, Dictionary<string, string> map)
    {
        json.WriteStartObject(name);
        foreach ((string key, string value) in map)
            json.WriteString(key, value);
        json.WriteEndObject();
    }

    /// <summary>The keys whose values differ. An absent key is the same as an empty value.</summary>
    private static IEnumerable<string> Changed(Dictionary<string, string> now, Dictionary<string, string> before) =>
        now.Keys.Union(before.Keys).Where(key => now.GetValueOrDefault(key, "") != before.GetValueOrDefault(key, ""));

    private string ColumnsBeforeMagnitudeError()
    {
        IEnumerable<string> names = Settings[NewColumnsSetting].Split(' ');
        return string.Join(' ', names.TakeWhile(name => !name.Contains("MagErr", StringComparison.Ordinal)));
    }
}
