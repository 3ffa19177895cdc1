using System.Text.Json;
using Microsoft.ML.Runtime;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Models;

namespace UncleVal;

/// <summary>
/// The fitted <see cref="UncleCalibrateEstimator"/>. It scores every row, variables too, in managed code.
/// </summary>
public sealed class UncleCalibrateTransformer : ErrorModelTransformer
{
    internal const string Kind = "uncleCalibrate";

    private const string SummaryName = "summary.json";

    private readonly Lazy<TrainingSummary> summary;

    internal UncleCalibrateTransformer(
        IHostEnvironment host,
        Model trained,
        CalibrationColumns columns,
        Func<TrainingSummary> summary
    )
        : base(host, new CompiledModel(trained), trained.Spec.Image, columns) =>
        (Trained, this.summary) = (trained, new(summary));

    /// <summary>What the model is, what it was trained on, and how that went.</summary>
    public TrainingSummary Summary => summary.Value;

    internal Model Trained { get; }

    internal static UncleCalibrateTransformer Load(IHostEnvironment host, StageFile file) =>
        new(host, file.GetModel(), CalibrationColumns.Load(file), () =>
            file.Get(SummaryName, json =>
                json.Deserialize(StoredJson.Default.TrainingSummary) ?? throw new JsonException()
            )
        );

    internal override StageFile ToFile()
    {
        StageFile file = NewFile(Kind).With(Trained.Spec, Trained.Parameters.All);
        file[SummaryName] = JsonSerializer.SerializeToUtf8Bytes(Summary, StoredJson.Default.TrainingSummary);
        return file;
    }
}
