using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML;
using UncleVal.Cli.Arguments;
using UncleVal.Cli.Output;
using UncleVal.Stages;

namespace UncleVal.Cli.Commands;

/// <summary><c>uncleval inspect</c>.</summary>
internal static class InspectCommand
{
    /// <summary>The version of both JSON outputs.</summary>
    private const int FormatVersion = 1;

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print one JSON object instead of text." };
        var command = new Command("inspect", "Describe a catalog or a model.") { json };
        var selection = new SelectionArguments(command);
        var catalog = new CatalogArguments(command, "A catalog, as for train, or a model zip.");
        command.SetAction(parsed => ClusterJob.Run(parsed, cluster =>
            {
                using var terminal = new Terminal(parsed) { PrintsNotes = false };
                MLContext ml = terminal.CreateContext();
                string path = catalog.Path(parsed);
                if (ModelFile.IsModel(path))
                {
                    terminal.Print(DescribeModel(ml, path, parsed.GetValue(json)));
                    return;
                }

                CatalogOptions reading = catalog.Options(parsed);
                reading.Cluster = cluster;
                IProgress<WorkProgress>? progress = cluster is { Rank: > 0 } ? null : terminal;
                UncleCalibrateEstimator estimator = ml.Transforms.UncleCalibrate(
                    selection.Options(parsed) with
                    {
                        Cluster = cluster,
                        Progress = progress,
                        CancellationToken = terminal.Cancellation,
                    }
                );
                CatalogSummary summary = ml.Data.InspectCatalog(path, reading, progress, terminal.Cancellation);
                IReadOnlyList<TrainableCount> counts = estimator.CountTrainable(ml.Data.LoadLightCurves(path, reading));
                var constant = new
                {
                    ConstantLightCurves = counts.Sum(count => count.ConstantLightCurves),
                    ConstantMeasurements = counts.Sum(count => count.ConstantMeasurements),
                    Trainable = counts,
                };
                terminal.Print(parsed.GetValue(json) ? Json(summary, constant) : CatalogText.Of(summary, counts));
            }));
        return command;
    }

    /// <summary>A zip may hold a calibration, a detrending or both.</summary>
    private static string DescribeModel(MLContext ml, string path, bool asJson)
    {
        ITransformer[] stages = [.. ModelFile.LoadPipeline(ml, path).Stages()];
        List<object> members = [];
        List<string> texts = [];
        if (stages.OfType<DetrendTransformer>().LastOrDefault() is { } detrending)
        {
            members.Add(new { Detrending = detrending.Summary });
            texts.Add(DetrendText.Of(detrending.Summary));
        }
        if (stages.OfType<UncleCalibrateTransformer>().LastOrDefault() is { } calibration)
        {
            members.Add(calibration.Summary);
            texts.Add(ModelText.Full(calibration));
        }
        if (texts.Count == 0)
        {
            throw new UncleValException(
                $"'{path}' holds an ONNX model or other stages, which keep no summary. "
                    + "Name a file that 'uncleval train' wrote."
            );
        }

        var image = new { Image = stages.Select(ModelFile.ImageOf).Last(own => own is not null) };
        return asJson ? Json([image, .. members]) : string.Join(Environment.NewLine + Environment.NewLine, texts);
    }

    /// <summary>One object with the members of all the parts, which are public types and so keep their names.</summary>
    private static string Json(params object[] parts)
    {
        var options = new JsonSerializerOptions(JsonSerializerDefaults.Web)
        {
            WriteIndented = true,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower), new NullForNaN() },
        };
        return JsonSerializer.Serialize(
            parts
                .Prepend(new { FormatVersion })
                .SelectMany(part => JsonSerializer.SerializeToElement(part, options).EnumerateObject())
                .ToDictionary(member => member.Name, member => member.Value),
            options
        );
    }

    private sealed class NullForNaN : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
