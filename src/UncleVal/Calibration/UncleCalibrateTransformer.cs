using System.Text.Json;
using Microsoft.ML.Runtime;
using UncleVal.Applicability;
using UncleVal.Calibration;
using UncleVal.Fitting;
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
        : this(host, new FittedErrors(trained), ModelDomain.OfVersion1(trained.Spec), columns, summary) { }

    internal UncleCalibrateTransformer(
        IHostEnvironment host,
        FittedErrors errors,
        ModelDomain domain,
        CalibrationColumns columns,
        Func<TrainingSummary> summary
    )
        : base(host, errors.Compiled, errors.Model.Spec.Image, columns)
    {
        Errors = errors;
        Domain = domain;
        this.summary = new(summary);
    }

    /// <summary>What the model is, what it was trained on, and how that went.</summary>
    public TrainingSummary Summary => summary.Value;

    internal FittedErrors Errors { get; }

    internal ModelDomain Domain { get; }

    internal Model Trained => Errors.Model;

    internal static UncleCalibrateTransformer Load(IHostEnvironment host, StageFile file)
    {
        static TrainingSummary ReadSummary(JsonElement json) =>
            json.Deserialize(CalibrationJson.Default.TrainingSummary) ?? throw new JsonException();

        FittedErrors errors = file.GetErrors();
        ModelDomain domain = file.GetDomain(errors.Model.Spec);
        return new(host, errors, domain, CalibrationColumns.Load(file), () => file.Get(SummaryName, ReadSummary));
    }

    internal override StageFile ToFile()
    {
        StageFile file = NewFile(Kind).With(Errors).With(Domain);
        file[SummaryName] = JsonSerializer.SerializeToUtf8Bytes(Summary, CalibrationJson.Default.TrainingSummary);
        return file;
    }
}
