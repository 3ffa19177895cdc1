using System.Text.Json;

namespace UncleVal.ModelFiles;

/// <summary>Reads and writes the JSON of a stage's parts.</summary>
internal static class JsonParts
{
    private const string ColumnsName = "columns.json";

    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    public static T[] Array<T>(this JsonElement json, string name, Func<JsonElement, T> read)
    {
        List<T> items = [];
        foreach (JsonElement item in json.GetProperty(name).EnumerateArray())
            items.Add(read(item));
        return [.. items];
    }

    public static string Text(this JsonElement json, string name) =>
        json.GetProperty(name).GetString() ?? throw new JsonException();

    public static T Member<T>(this JsonElement json, string name)
        where T : struct, Enum =>
        Enum.TryParse(json.Text(name), out T member) && Enum.IsDefined(member)
            ? member
            : throw new UncleValException(
                $"The model's {name} is '{json.Text(name)}', which needs a newer UncleVal. Upgrade UncleVal."
            );

    /// <summary>Stores the names of the columns that a stage reads and writes.</summary>
    public static StageFile With(this StageFile file, InputColumnNames inputs, params string[] outputs) =>
        file.With(ColumnsName, json =>
        {
            json.WriteString("objectId", inputs.ObjectId);
            json.WriteString("band", inputs.Band);
            json.WriteString("flux", inputs.Flux);
            json.WriteString("fluxErr", inputs.FluxErr);
            json.WriteString("scienceFlux", inputs.ScienceFlux);
            json.WriteArray("outputs", outputs, json.WriteStringValue);
        });

    public static InputColumnNames GetInputs(this StageFile file) => file.Get(ColumnsName, json => new InputColumnNames
        {
            ObjectId = json.Text("objectId"),
            Band = json.Text("band"),
            Flux = json.Text("flux"),
            FluxErr = json.Text("fluxErr"),
            ScienceFlux = json.Text("scienceFlux"),
        });

    public static string GetOutput(this StageFile file, int index) =>
        file.Get(ColumnsName, json =>
            json.Array("outputs", name => name.GetString()).ElementAtOrDefault(index) ?? throw new JsonException()
        );
}
