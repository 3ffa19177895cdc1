using System.Text.Json;
using UncleVal.ModelFiles;

namespace UncleVal.Search;

/// <summary>A search's null distributions as a part of a model zip.</summary>
internal static class StoredSearch
{
    private const string PartName = "search.json";

    public static StageFile With(StageFile file, SearchModel model) => file.With(PartName, json =>
        {
            json.WriteBoolean("findsPeriods", model.FindsPeriods);
            json.WriteNumber("logListedChance", model.LogListedChance);
            json.WriteNumber("learnedFrom", model.Stars.LearnedFrom);
            json.WriteArray("deciles", model.Stars.Deciles, json.WriteNumberValue);
            json.WriteArray("cells", model.Stars.Cells, cell => Write(json, cell));
        });

    public static SearchModel In(StageFile file) => file.Get(PartName, json =>
        {
            var stars = new CatalogNull(
                json.Array("cells", CellIn),
                json.Array("deciles", decile => decile.GetDouble()),
                json.GetProperty("learnedFrom").GetInt32()
            );
            if (stars is not { Cells: [.., { MinLength: 0 }], Deciles: [> 0, _, _, _, _, _, _, _, _] })
                throw new JsonException();
            return new SearchModel(
                stars,
                json.GetProperty("findsPeriods").GetBoolean(),
                json.GetProperty("logListedChance").GetDouble()
            );
        });

    private static string NameOf(Test test) => JsonNamingPolicy.CamelCase.ConvertName(test.ToString());

    /// <summary>Each test that is used has its mean and its spread.</summary>
    private static void Write(Utf8JsonWriter json, NullCell cell)
    {
        json.WriteStartObject();
        json.WriteNumber("minLength", cell.MinLength);
        json.WriteNumber("brightness", cell.Brightness);
        foreach (Test test in Enum.GetValues<Test>())
        {
            (float mean, float spread) = cell.Nulls[(int)test];
            if (!float.IsNaN(mean))
                json.WriteArray(NameOf(test), [mean, spread], json.WriteNumberValue);
        }
        json.WriteEndObject();
    }

    private static NullCell CellIn(JsonElement json)
    {
        NullDistribution NullOf(Test test) =>
            !json.TryGetProperty(NameOf(test), out _) ? NullDistribution.Unused
            : json.Array(NameOf(test), number => number.GetSingle()) is [float mean, >= 0 and float spread]
                ? new(mean, spread)
            : throw new JsonException();

        return new NullCell(
            json.GetProperty("minLength").GetInt32(),
            json.GetProperty("brightness").GetSingle(),
            Array.ConvertAll(Enum.GetValues<Test>(), NullOf)
        );
    }
}
