using System.Text.Json;
using UncleVal.Expressions;
using UncleVal.Models;
using UncleVal.Scaling;

namespace UncleVal.ModelFiles;

/// <summary>
/// A <see cref="Model"/> as two parts of a stage: model.json, and weights.bin with little-endian single-precision
/// values. Names are spelled out here, so that renaming a member cannot change the format, and a scoring process starts
/// without a serializer.
/// </summary>
internal static class StoredModel
{
    private const string JsonName = "model.json";
    private const string WeightsName = "weights.bin";

    public static StageFile With(this StageFile file, ModelSpec spec, IReadOnlyList<Parameter> parameters)
    {
        float[] values = [.. parameters.SelectMany(parameter => parameter.Values)];
        file[WeightsName] = FloatBytes.From(values);
        return file.With(JsonName, json =>
        {
            json.WriteString("type", spec.Type.ToString());
            json.WriteString("image", spec.Image.ToString());
            json.WriteArray("bands", spec.Bands, json.WriteStringValue);
            json.WriteArray("features", spec.Features, feature => Write(json, feature));
            json.WriteNumber("typicalFlux", spec.TypicalFlux);
            json.WriteArray("hiddenSizes", spec.HiddenSizes, json.WriteNumberValue);
            json.WriteNumber("dropout", spec.Dropout);
            json.WriteBoolean("fluxShift", spec.FluxShift);
            json.WriteNumber("fluxCut", spec.FluxCut);
            json.WriteArray("extraBasis", spec.ExtraBasis, basis => Write(json, basis));
            json.WriteArray("outputRanges", spec.OutputRanges, json.WriteNumberValue);
            json.WriteArray("parameters", parameters, parameter =>
            {
                json.WriteStartObject();
                json.WriteString("name", parameter.Name);
                json.WriteNumber("rows", parameter.Rows);
                json.WriteNumber("columns", parameter.Columns);
                json.WriteEndObject();
            });
        });
    }

    public static Model GetModel(this StageFile file) =>
        file.Get(JsonName, json => new Model(ReadSpec(json), ReadParameters(json, file[WeightsName])));

    public static ModelSpec GetSpec(this StageFile file) => file.Get(JsonName, ReadSpec);

    private static ModelSpec ReadSpec(JsonElement json)
    {
        var spec = new ModelSpec(
            json.Member<ModelType>("type"),
            json.Member<ImageKind>("image"),
            json.Array("bands", band => band.GetString() ?? throw new JsonException()),
            json.Array("features", ReadFeature),
            json.GetProperty("typicalFlux").GetSingle(),
            json.Array("hiddenSizes", size => size.GetInt32()),
            json.GetProperty("dropout").GetDouble(),
            json.GetProperty("fluxShift").GetBoolean(),
            json.GetProperty("fluxCut").GetDouble()
        )
        {
            ExtraBasis = json.Array("extraBasis", ReadBasis),
            OutputRanges = json.Array("outputRanges", bound => bound.GetSingle()),
        };
        spec.CheckLimits();
        return spec;
    }

    private static ParameterSet ReadParameters(JsonElement json, byte[] weights)
    {
        int used = 0;
        Parameter[] parameters = json.Array("parameters", parameter =>
        {
            int rows = parameter.GetProperty("rows").GetInt32();
            int columns = parameter.GetProperty("columns").GetInt32();
            if (rows < 1 || columns < 1 || (long)rows * columns > (weights.Length - used) / sizeof(float))
                throw StageFile.Damaged($"'{WeightsName}' is too short for its parameters");
            float[] values = FloatBytes.To(weights.AsSpan(used, rows * columns * sizeof(float)));
            used += values.Length * sizeof(float);
            return new Parameter(parameter.Text("name"), rows, values);
        });
        return new ParameterSet(parameters);
    }

    private static void Write(Utf8JsonWriter json, Feature feature)
    {
        json.WriteStartObject();
        json.WriteString("column", feature.Column);
        json.WriteString("stretch", feature.Stretch.ToString());
        json.WriteNumber("factor", feature.Factor);
        json.WriteNumber("offset", feature.Offset);
        json.WriteNumber("mean", feature.Mean);
        json.WriteNumber("spread", feature.Spread);
        json.WriteNumber("low", feature.Low);
        json.WriteNumber("high", feature.High);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, BasisFunction basis)
    {
        json.WriteStartObject();
        json.WriteNumber("variable", basis.First);
        if (basis.Second is { } second)
            json.WriteNumber("times", second);
        if (basis.Knot is { } knot)
            json.WriteNumber("knot", knot);
        json.WriteEndObject();
    }

    private static BasisFunction ReadBasis(JsonElement json) =>
        new(
            json.GetProperty("variable").GetInt32(),
            json.TryGetProperty("times", out JsonElement second) ? second.GetInt32() : null,
            json.TryGetProperty("knot", out JsonElement knot) ? knot.GetSingle() : null
        );

    private static Feature ReadFeature(JsonElement json) =>
        new(
            json.Text("column"),
            json.Member<Stretch>("stretch"),
            json.GetProperty("factor").GetDouble(),
            json.GetProperty("offset").GetDouble()
        )
        {
            Mean = json.GetProperty("mean").GetSingle(),
            Spread = json.GetProperty("spread").GetSingle(),
            Low = json.GetProperty("low").GetSingle(),
            High = json.GetProperty("high").GetSingle(),
        };
}
