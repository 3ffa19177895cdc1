using System.Globalization;
using System.Text.Json;
using UncleVal.Exporting;

namespace UncleVal.Onnx;

/// <summary>Opens an .onnx file, and works out what its inputs are and which image it is for.</summary>
internal static class OnnxFile
{
    /// <summary>The Python project writes this beside each model.</summary>
    private const string SurveyConfigName = "survey_config.json";

    public static OnnxErrorModel Open(string path, OnnxModelOptions options, Action<string> warn)
    {
        if (!File.Exists(path))
            throw new UncleValException($"There is no file '{path}'. Name an ONNX model.");
        try
        {
            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            ExternalWeights.RequireSmall(new FileInfo(path).Length);
            var network = new OnnxNetwork(ExternalWeights.Embed(File.ReadAllBytes(path), folder));
            bool isOurs = IsOurs(network);
            string[] names = options.InputNames?.ToArray() ?? InputNames(network);

            ImageKind? known = ImageOf(network, names) ?? options.Image ?? ConfiguredImage(folder);
            if (known != (options.Image ?? known))
            {
                throw new UncleValException(
                    $"The model is for {known.ToString()!.ToLowerInvariant()} flux, so it cannot score the other image."
                );
            }
            var model = new OnnxErrorModel(
                network,
                new OnnxSettings(names, known ?? ImageKind.Direct, options.FillMissingValues && !isOurs),
                warn
            );
            if (model.Bands is null)
            {
                warn(
                    $"'{path}' has no band inputs, so it is applied to every "
                        + $"band{(known is null ? ", and to direct flux" : "")}. "
                        + "If it was fitted to one band, read only that one (CatalogOptions.Bands)."
                );
            }
            return model;
        }
        catch (Exception e) when (e is UncleValException or IOException or UnauthorizedAccessException)
        {
            throw new UncleValException($"'{path}': {e.Message}", e);
        }
    }

    private static bool IsOurs(OnnxNetwork network)
    {
        if (!network.Metadata.TryGetValue(OnnxInterface.FormatKey, out string? text))
            return false;
        return
            int.TryParse(text, CultureInfo.InvariantCulture, out int version) && version <= OnnxInterface.FormatVersion
            ? true
            : throw new UncleValException("The model was exported by a newer UncleVal. Upgrade UncleVal.");
    }

    private static string[] InputNames(OnnxNetwork network)
    {
        try
        {
            using var names = JsonDocument.Parse(network.Metadata.GetValueOrDefault(OnnxInterface.InputNamesKey, ""));
            return
            [
                .. names.RootElement.EnumerateArray().Select(name => name.GetString() ?? throw new JsonException()),
            ];
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw new UncleValException(
                $"The model's metadata has no JSON list '{OnnxInterface.InputNamesKey}', so its inputs are unknown. "
                    + "Export it again with that list.",
                e
            );
        }
    }

    /// <summary>Only a difference-image model has the science flux as an input of its own.</summary>
    private static ImageKind? ImageOf(OnnxNetwork network, string[] names) =>
        network.Metadata.GetValueOrDefault(OnnxInterface.ImageKey) switch
        {
            "direct" => ImageKind.Direct,
            "difference" => ImageKind.Difference,
            _ => names.Select(OnnxInterface.ColumnOf).Contains(LightCurveColumns.ScienceFlux)
                ? ImageKind.Difference
                : null,
        };

    private static ImageKind? ConfiguredImage(string folder)
    {
        string path = Path.Combine(folder, SurveyConfigName);
        try
        {
            using JsonDocument? config = File.Exists(path) ? JsonDocument.Parse(File.ReadAllText(path)) : null;
            if (config is null || !config.RootElement.TryGetProperty("img", out JsonElement image))
                return null;
            return image.ValueEquals("diff") ? ImageKind.Difference : ImageKind.Direct;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw new UncleValException(
                $"The '{SurveyConfigName}' beside it, which says what image it is for, is damaged. Mend or remove it.",
                e
            );
        }
    }
}
