using System.Text.Json;
using UncleVal.ModelFiles;
using UncleVal.Storage;

namespace UncleVal.Training;

/// <summary>
/// A <see cref="TrainingState"/> in a JSON file, with a format version and the fingerprint of its run.
/// </summary>
internal static class Checkpoint
{
    public const int FormatVersion = 1;

    public static void Write(string path, string fingerprint, TrainingState state) =>
        AtomicFile.Write(path, overwrite: true, stream =>
        {
            using var json = new Utf8JsonWriter(stream);
            json.WriteStartObject();
            json.WriteNumber("unclevalCheckpoint", FormatVersion);
            json.WriteString("fingerprint", fingerprint);
            json.WritePropertyName("state");
            JsonSerializer.Serialize(json, state, StoredJson.Default.TrainingState);
            json.WriteEndObject();
        });

    public static (string Fingerprint, TrainingState State) Read(string path)
    {
        try
        {
            using Stream stream = LocalStorage.Instance.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            if (root.GetProperty("unclevalCheckpoint").GetInt32() > FormatVersion)
            {
                throw new UncleValException(
                    $"The checkpoint '{path}' was written by a newer UncleVal. Upgrade UncleVal, or start again."
                );
            }

            TrainingState state = root.GetProperty("state").Deserialize(StoredJson.Default.TrainingState)
                ?? throw new JsonException();
            bool isWhole =
                state.Step >= 0
                && new[] { state.FirstMoment, state.SecondMoment, state.Best }.All(part =>
                    part.Length == state.Weights.Length
                );
            return isWhole ? (root.Text("fingerprint"), state) : throw new JsonException();
        }
        catch (Exception e)
            when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new UncleValException(
                $"'{path}' is not a checkpoint, or is damaged. Delete it, or name another checkpoint file.",
                e
            );
        }
    }

    /// <summary>
    /// The state to continue from, or null to start afresh. A file that is not a checkpoint is never overwritten.
    /// </summary>
    public static TrainingState? Resume(TrainingPlan plan)
    {
        if (plan.Options.CheckpointPath is not { } path || !File.Exists(path))
            return null;
        (string fingerprint, TrainingState state) = Read(path);
        if (!plan.Options.Resume)
            return null;
        return fingerprint == plan.Fingerprint && state.Weights.Length == plan.Model.Parameters.Count
            ? state
            : throw new UncleValException(
                $"The checkpoint '{path}' is of other data, options or seed. "
                    + "Repeat those of its run, or start again without resuming."
            );
    }
}
