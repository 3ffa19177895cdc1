using UncleVal.Fitting;
using UncleVal.Models;

namespace UncleVal.Training;

/// <summary>What the trainer is to do, with the choices that the settings left open.</summary>
internal sealed record TrainingPlan
{
    private const int BatchMeasurements = 4096;
    private const int ClassicBatch = 512;
    private const int Passes = 10;
    private const int MinSteps = 400;

    /// <summary>
    /// The default network starts at zero and needs about 800 steps before its loss falls. With this many steps in all,
    /// early stopping waits longer than that.
    /// </summary>
    private const int NetworkSteps = 2500;

    /// <summary>
    /// A small catalog cannot constrain the network, so it gets only one step for this many measurements.
    /// </summary>
    private const int MeasurementsPerNetworkStep = 100;

    private const int Validations = 20;

    /// <summary>
    /// The validations without improvement, out of <see cref="Validations"/>, after which training stops.
    /// </summary>
    private const int DefaultEarlyStoppingPatience = 8;

    /// <summary>Holds the first weights.</summary>
    public required Model Model { get; init; }

    public required CurveSet Training { get; init; }

    public required CurveSet Validation { get; init; }

    public required LossChoice Loss { get; init; }

    public required AdamSettings Adam { get; init; }

    public required RunSettings Run { get; init; }

    /// <summary>What the marginal likelihood is, for this catalog.</summary>
    public required CurveLikelihood Likelihood { get; init; }

    /// <summary>Orders the batches.</summary>
    public required int Seed { get; init; }

    /// <summary>Identifies the data and the options in a checkpoint.</summary>
    public required string Fingerprint { get; init; }

    public required Action<string> Warn { get; init; }

    /// <summary>Whether the model's linear term is solved already, and only its network is trained.</summary>
    public bool TrainsNetworkOnly => Model.Parameters.All.Any(parameter => parameter.IsFrozen);

    /// <summary>A classic loss is a statistic of its batch, so its batch has the classic size.</summary>
    public int BatchSize =>
        Adam.BatchSize
        ?? (
            Loss.Type == LossType.MarginalLikelihood
                ? (int)Math.Ceiling(BatchMeasurements / MeasurementsPerCurve)
                : ClassicBatch
        );

    /// <summary>A model with nothing to train is only validated.</summary>
    public int MaxSteps =>
        Model.Formula.U.IsTrainable
            ? Adam.MaxSteps
                ?? (int)Math.Max(MinStepsForForm, Passes * Training.Measurements / (BatchSize * MeasurementsPerCurve))
            : 0;

    public double LearningRate => Adam.LearningRate ?? Model.Form.LearningRate;

    /// <summary>A plateau takes tens of validations to recognise, so that schedule validates more often.</summary>
    public int ValidationInterval =>
        Adam.ValidationInterval
        ?? Math.Max(1, MaxSteps / (Adam.Schedule == LearningRateSchedule.Cosine ? Validations : 5 * Validations));

    /// <summary>By default a plateau gets two reductions of the rate before training gives up.</summary>
    public int EarlyStoppingPatience =>
        Adam.EarlyStoppingPatience
        ?? (
            Adam.Schedule == LearningRateSchedule.Cosine
                ? Math.Max(1, MaxSteps / ValidationInterval * DefaultEarlyStoppingPatience / Validations)
                : (3 * (Adam.PlateauPatience + 1)) + (2 * Adam.PlateauCooldown)
        );

    private int MinStepsForForm =>
        Model.Spec is { Type: ModelType.Default, HiddenSizes.Count: > 0 }
            ? Math.Clamp(Training.Measurements / MeasurementsPerNetworkStep, 5 * Validations, NetworkSteps)
            : MinSteps;

    private double MeasurementsPerCurve => Loss.FixedLength ?? ((double)Training.Measurements / Training.Curves.Count);
}
