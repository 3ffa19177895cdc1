using System.Text.Json;
using UncleVal.ModelFiles;
using UncleVal.Storage;

namespace UncleVal.Training;

/// <summary>
/// A <see cref="TrainingState"/> in a JSON file, with a format version and the fingerprint of its run.
/// </summary>
internal static class Checkpoint
{
    /// <summary>
    /// Every version has the same layout. Each chose its training stars in its own way, which the fingerprint covers.
    /// </summary>
    public const int FormatVersion = 3;

    public static void Write(string path, string fingerprint, TrainingState state) =>
        AtomicFile.Write(path, overwrite: true, stream =>
        {
            using var json = new Utf8JsonWriter(stream);
            json.WriteStartObject();
            json.WriteNumber("unclevalCheckpoint", FormatVersion);
            json.WriteString("fingerprint", fingerprint);
            json.WritePropertyName("state");
            JsonSerializer.Serialize(json, state, CheckpointJson.Default.TrainingState);
            json.WriteEndObject();
        });

    public static (int Version, string Fingerprint, TrainingState State) Read(string path)
    {
        try
        {
            using Stream stream = LocalStorage.Instance.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            int version = root.GetProperty("unclevalCheckpoint").GetInt32();
            if (version > FormatVersion)
            {
                throw new UncleValException(
                    $"The checkpoint '{path}' was written by a newer UncleVal. Upgrade UncleVal, or start again."
                );
            }

            TrainingState state = root.GetProperty("state").Deserialize(CheckpointJson.Default.TrainingState)
                ?? throw new JsonException();
            bool isWhole =
                state.Step >= 0
                && new[] { state.FirstMoment, state.SecondMoment, state.Best }.All(part =>
                    part.Length == state.Weights.Length
                );
            return isWhole ? (version, root.Text("fingerprint"), state) : throw new JsonException();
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
        if (plan.Run.CheckpointPath is not { } path || !File.Exists(path))
            return null;
        (int version, string fingerprint, TrainingState state) = Read(path);
        if (!plan.Run.Resume)
            return null;

        bool fitsModel = state.Weights.Length == plan.Model.Parameters.Count;
        if (fitsModel && fingerprint == plan.Fingerprint)
            return state;

        // An earlier run may have had the same data and options, and yet other stars, so its fingerprint proves
        // nothing.
        if (version < FormatVersion && plan.TrainsNetworkOnly)
        {
            plan.Warn(
                $"The checkpoint '{path}' is of an earlier default recipe, whose network does not fit today's model. "
                    + "Training starts from the beginning."
            );
            return null;
        }
        if (version < FormatVersion && fitsModel)
        {
            plan.Warn(
                $"The checkpoint '{path}' is from an earlier UncleVal, which chose its stars differently, so it cannot "
                    + "be checked against this run's data and options. Training continues from it."
            );

            // Its validation losses are of other stars, so they cannot be compared with those to come.
            state.BestLoss = double.PositiveInfinity;
            state.PlateauLoss = double.MaxValue;
            state.ValidationsSinceBest = 0;
            return state;
        }
        throw new UncleValException(
            $"The checkpoint '{path}' is of other data, options or seed. "
                + "Repeat those of its run, or start again without resuming."
        );
    }
}
