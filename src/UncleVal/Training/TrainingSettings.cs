namespace UncleVal.Training;

/// <summary>What Adam minimises. The members are those of the public options.</summary>
internal sealed record LossChoice(
    LossType Type,
    double? Softening,
    double Penalty,
    int? EpochsPerCurve,
    bool TrainOnMeasuredFlux,
    IReadOnlyList<LossType> Tracked
)
{
    /// <summary>The length to which the classic losses subsample unless told otherwise.</summary>
    public const int ClassicEpochs = 10;

    /// <summary>The length to which curves are subsampled, or null for whole curves.</summary>
    public int? FixedLength => EpochsPerCurve ?? (Type == LossType.MarginalLikelihood ? null : ClassicEpochs);

    /// <summary>Whether any loss that is computed needs the fitted shape of the noise.</summary>
    public bool NeedsLikelihood => Type == LossType.MarginalLikelihood || Tracked.Contains(LossType.MarginalLikelihood);
}

/// <summary>
/// How Adam steps. The members are those of the public options, and null leaves a choice to the plan.
/// </summary>
internal sealed record AdamSettings(
    double? LearningRate,
    LearningRateSchedule Schedule,
    int PlateauPatience,
    int PlateauCooldown,
    int? BatchSize,
    int? MaxSteps,
    int? ValidationInterval,
    int? EarlyStoppingPatience
);

/// <summary>Where a run takes place and whom it tells. None of this changes what is being fitted.</summary>
internal sealed record RunSettings(
    string? CheckpointPath,
    bool Resume,
    string? TensorBoardDirectory,
    Cluster? Cluster,
    IProgress<WorkProgress>? Progress,
    CancellationToken Cancellation
);
