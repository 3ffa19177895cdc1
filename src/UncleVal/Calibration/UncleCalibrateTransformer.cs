using System.Text.Json;
using Microsoft.ML.Runtime;
using UncleVal.Calibration;
using UncleVal.ModelFiles;
using UncleVal.Models;
using UncleVal.Recipe;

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
        : this(host, new FittedErrors(trained), columns, summary) { }

    internal UncleCalibrateTransformer(
        IHostEnvironment host,
        FittedErrors errors,
        CalibrationColumns columns,
        Func<TrainingSummary> summary
    )
        : base(host, errors.Compiled, errors.Model.Spec.Image, columns)
    {
        Errors = errors;
        this.summary = new(summary);
    }

    /// <summary>What the model is, what it was trained on, and how that went.</summary>
    public TrainingSummary Summary => summary.Value;

    internal FittedErrors Errors { get; }

    internal Model Trained => Errors.Model;

    internal static UncleCalibrateTransformer Load(IHostEnvironment host, StageFile file) =>
        new(host, file.GetErrors(), CalibrationColumns.Load(file), () =>
            file.Get(SummaryName, json =>
                json.Deserialize(CalibrationJson.Default.TrainingSummary) ?? throw new JsonException()
            )
        );

    internal override StageFile ToFile()
    {
        StageFile file = NewFile(Kind).With(Errors);
        file[SummaryName] = JsonSerializer.SerializeToUtf8Bytes(Summary, CalibrationJson.Default.TrainingSummary);
        return file;
    }
}
