using System.Text.Json;

namespace UncleVal.Testing;

/// <summary>Values computed by independent programs, kept in tests/expected.</summary>
public static class Expected
{
    public static JsonElement[] Cases(string name) =>
        JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllText(Repository.PathOf($"tests/expected/{name}.json")))!;

    public static double Number(this JsonElement element, string key) => element.GetProperty(key).GetDouble();

    public static double[] Numbers(this JsonElement element, string key) =>
        element.GetProperty(key).Deserialize<double[]>()!;
}
