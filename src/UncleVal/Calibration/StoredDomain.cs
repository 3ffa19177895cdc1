using System.Text.Json;
using UncleVal.Applicability;
using UncleVal.ModelFiles;
using UncleVal.Models;

namespace UncleVal.Calibration;

/// <summary>A <see cref="ModelDomain"/> as the part domain.json of a stage.</summary>
internal static class StoredDomain
{
    private const string Name = "domain.json";

    public static StageFile With(this StageFile file, ModelDomain domain) => file.With(Name, json =>
        {
            json.WriteString("survey", domain.Survey);
            json.WriteString("camera", domain.Camera);
            json.WriteArray("ranges", domain.Ranges, range => Write(json, range));
        });

    public static ModelDomain GetDomain(this StageFile file, ModelSpec spec) =>
        file.Has(Name) ? file.Get(Name, ReadDomain) : ModelDomain.OfVersion1(spec);

    private static void Write(Utf8JsonWriter json, ValueRange range)
    {
        json.WriteStartObject();
        json.WriteString("column", range.Column);
        json.WriteString("band", range.Band);
        json.WriteNumber("signalBin", range.SignalBin);
        json.WriteNumber("low", range.Low);
        json.WriteNumber("median", range.Median);
        json.WriteNumber("high", range.High);
        json.WriteEndObject();
    }

    private static ModelDomain ReadDomain(JsonElement json) =>
        new(
            json.GetProperty("survey").GetString(),
            json.GetProperty("camera").GetString(),
            json.Array("ranges", ReadRange)
        );

    private static ValueRange ReadRange(JsonElement json) =>
        new(
            json.Text("column"),
            json.GetProperty("band").GetString(),
            json.GetProperty("low").GetSingle(),
            json.GetProperty("median").GetSingle(),
            json.GetProperty("high").GetSingle()
        )
        {
            SignalBin = json.GetProperty("signalBin").GetByte(),
        };
}
