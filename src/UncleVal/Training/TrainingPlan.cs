using UncleVal.Calibration;
using UncleVal.Fitting;
using UncleVal.Models;

namespace UncleVal.Training;

/// <summary>What the trainer is to do, with the choices that the options left open.</summary>
/// <param name="Model">Holds the first weights.</param>
/// <param name="Data">The curves.</param>
/// <param name="Options">The user's choices.</param>
/// <param name="Noise">The shape of the noise, for the marginal likelihood.</param>
/// <param name="Seed">Orders the batches.</param>
/// <param name="Fingerprint">Identifies the data and the options in a checkpoint.</param>
internal sealed record TrainingPlan(
    Model Model,
    TrainingData Data,
    UncleCalibrateOptions Options,
    NoiseModel Noise,
    int Seed,
    string Fingerprint
)
{
    private const int BatchMeasurements = 4096,
        ClassicBatch = 512,
        Passes = 10,
        Validations = 20,
        Patience = 8;

    public int? FixedLength => TrainingSelection.FixedLength(Options);

    /// <summary>A classic loss is a statistic of its batch, so its batch has the classic size.</summary>
    public int BatchSize =>
        Options.BatchSize
        ?? (
            Options.Loss == LossType.MarginalLikelihood
                ? (int)Math.Ceiling(BatchMeasurements / MeasurementsPerCurve)
                : ClassicBatch
        );

    public int MaxSteps =>
        Options.MaxSteps
        ?? (int)Math.Max(LeastSteps, Passes * Data.Training.Measurements / (BatchSize * MeasurementsPerCurve));

    public double LearningRate => Options.LearningRate ?? Model.Form.LearningRate;

    /// <summary>A plateau takes tens of validations to recognise, so that schedule validates more often.</summary>
    public int ValidationInterval =>
        Options.ValidationInterval
        ?? Math.Max(1, MaxSteps / (Options.Schedule == LearningRateSchedule.Cosine ? Validations : 5 * Validations));

    /// <summary>By default a plateau gets two reductions of the rate before training gives up.</summary>
    public int EarlyStoppingPatience =>
        Options.EarlyStoppingPatience
        ?? (
            Options.Schedule == LearningRateSchedule.Cosine
                ? Math.Max(1, MaxSteps / ValidationInterval * Patience / Validations)
                : (3 * (Options.PlateauPatience + 1)) + (2 * Options.PlateauCooldown)
        );

    /// <summary>
    /// The default network starts at zero and takes some 800 steps to find a pattern, so early stopping must outlast
    /// those.
    /// </summary>
    private int LeastSteps => Model.Spec is { Type: ModelType.Default, HiddenSizes.Count: > 0 } ? 2500 : 400;

    private double MeasurementsPerCurve =>
        FixedLength ?? ((double)Data.Training.Measurements / Data.Training.Curves.Count);
}
