using System.Text.Json.Serialization;
using Microsoft.ML;
using UncleVal.Photometry;
using UncleVal.Training;

namespace UncleVal;

/// <summary>
/// Options of <c>ml.Transforms.UncleCalibrate</c>. Null leaves a choice to UncleVal, which suits it to the model and
/// the data.
/// </summary>
public sealed record UncleCalibrateOptions
{
    /// <summary>The columns to read.</summary>
    public InputColumnNames InputColumns { get; set; } = new();

    /// <summary>The column for the corrected error.</summary>
    public string OutputColumnName { get; set; } = LightCurveColumns.CorrectedFluxErr;

    /// <summary>The column for u.</summary>
    public string UColumnName { get; set; } = LightCurveColumns.U;

    /// <summary>The column for the shifted flux, added only with <see cref="FluxShift"/>.</summary>
    public string CorrectedFluxColumnName { get; set; } = LightCurveColumns.CorrectedFlux;

    /// <summary>The function that gives u.</summary>
    public ModelType ModelType { get; set; }

    /// <summary>
    /// The widths of the hidden layers, for a model that has some: up to 16 layers of up to 4,096 units. With none,
    /// the default model trains without libtorch.
    /// </summary>
    public IReadOnlyList<int>? HiddenSizes { get; set; }

    /// <summary>The share of hidden units dropped at each training step, from 0 to below 1.</summary>
    public double Dropout { get; set; }

    /// <summary>Whether a constant, linear or MLP model also learns s, which shifts the flux by s·u·err.</summary>
    public bool FluxShift { get; set; }

    /// <summary>
    /// The flux in nJy below which the quadrature and polynomial models level off at first: 23 mag. Each band then
    /// learns its own.
    /// </summary>
    public double FluxCut { get; set; } = Magnitudes.ToFlux(23);

    /// <summary>
    /// The numeric columns that the model reads, besides the band. Null takes those of the classic inputs that the data
    /// has.
    /// </summary>
    public IReadOnlyList<string>? Features { get; set; }

    /// <summary>
    /// More numeric columns for the model to read: per measurement, per object, from the visit table or from an
    /// upstream stage.
    /// </summary>
    public IReadOnlyList<string> ExtraFeatures { get; set; } = [];

    /// <summary>
    /// Whether the default model learns an error scale for each visit, where visits differ by more than chance. Visits
    /// are found from the Visit column, or else from the band, the time and the position.
    /// </summary>
    public bool VisitScales { get; set; } = true;

    /// <summary>What training minimises.</summary>
    public LossType Loss { get; set; }

    /// <summary>c in v → c·tanh(v/c), which limits the residuals of a classic loss. Null for none.</summary>
    public double? Softening { get; set; }

    /// <summary>λ of the Tikhonov penalty on the mean of ‖(u, s)‖. Zero for none.</summary>
    public double Penalty { get; set; }

    /// <summary>
    /// The measurements drawn from each curve at each step; shorter curves are not used. Null takes whole curves for
    /// the marginal likelihood, and 10 if a classic loss is minimised. Tracked classic losses then use 10 as well.
    /// </summary>
    public int? EpochsPerCurve { get; set; }

    /// <summary>
    /// Whether a classic loss shows the model each measurement's own flux, as the Python project does, rather than its
    /// curve's median. The model can then read a residual off its input, and so learn to hide real signal.
    /// </summary>
    public bool TrainOnMeasuredFlux { get; set; }

    /// <summary>More losses to compute at each validation, for <see cref="TrainingPoint.TrackedLosses"/>.</summary>
    public IReadOnlyList<LossType> TrackedLosses { get; set; } = [];

    /// <summary>
    /// How variables are kept out of training. Rows whose IsVariable or IsKnownVariable column is true always are.
    /// </summary>
    public VariabilityFilter VariabilityFilter { get; set; }

    /// <summary>The thresholds of <see cref="VariabilityFilter.Classic"/>.</summary>
    public ClassicThresholds ClassicThresholds { get; set; } = new();

    /// <summary>What else to keep out of training.</summary>
    public TrainingCuts Cuts { get; set; } = new();

    /// <summary>Which objects train, which validate and which are left for testing.</summary>
    public SplitBoundaries Splits { get; set; } = new();

    /// <summary>
    /// Whether the validation and test splits stay held out, as an evaluation needs. Otherwise the default model, once
    /// it has been chosen on the validation objects, is fitted again to the objects of every split.
    /// </summary>
    public bool HoldOut { get; set; }

    /// <summary>
    /// Light curves to validate on. When it is set, every row of the input trains, whatever its split.
    /// </summary>
    [JsonIgnore]
    public IDataView? ValidationSet { get; set; }

    /// <summary>
    /// About how many measurements to hold in memory, at some 250 bytes each. Common faint stars are thinned first.
    /// </summary>
    public int MaxMeasurements { get; set; } = 2_500_000;

    /// <summary>Adam's first learning rate.</summary>
    public double? LearningRate { get; set; }

    /// <summary>How the learning rate falls.</summary>
    public LearningRateSchedule Schedule { get; set; }

    /// <summary>
    /// For <see cref="LearningRateSchedule.ReduceOnPlateau"/>, the validations without improvement that are tolerated.
    /// </summary>
    public int PlateauPatience { get; set; } = 16;

    /// <summary>
    /// For <see cref="LearningRateSchedule.ReduceOnPlateau"/>, the validations to wait after each reduction.
    /// </summary>
    public int PlateauCooldown { get; set; } = 32;

    /// <summary>The light curves in each step.</summary>
    public int? BatchSize { get; set; }

    /// <summary>The most steps to take.</summary>
    public int? MaxSteps { get; set; }

    /// <summary>The steps between validations, which are also when checkpoints are written.</summary>
    public int? ValidationInterval { get; set; }

    /// <summary>Training stops after this many validations without improvement. Zero never stops early.</summary>
    public int? EarlyStoppingPatience { get; set; }

    /// <summary>A model to start from. Its type, layers, features and bands are kept.</summary>
    [JsonIgnore]
    public UncleCalibrateTransformer? WarmStart { get; set; }

    /// <summary>A file to which the run's state is written, atomically, at each validation.</summary>
    [JsonIgnore]
    public string? CheckpointPath { get; set; }

    /// <summary>
    /// Whether to continue from <see cref="CheckpointPath"/> if it exists, which gives the same model as an unbroken
    /// run. A checkpoint of other data or options is refused.
    /// </summary>
    [JsonIgnore]
    public bool Resume { get; set; }

    /// <summary>A folder for TensorBoard event files.</summary>
    [JsonIgnore]
    public string? TensorBoardDirectory { get; set; }

    /// <summary>What the data is, for the model's <see cref="TrainingSummary"/>.</summary>
    [JsonIgnore]
    public string Description { get; set; } = "";

    /// <summary>
    /// The processes that train together, each on a view of its own share. Every rank gets the same model.
    /// </summary>
    [JsonIgnore]
    public Cluster? Cluster { get; set; }

    /// <summary>Told how far reading and training have come.</summary>
    [JsonIgnore]
    public IProgress<WorkProgress>? Progress { get; set; }

    /// <summary>
    /// Stops Fit. Once the steps have begun it returns the best model so far, marked
    /// <see cref="TrainingEnd.Interrupted"/>; before that it throws <see cref="OperationCanceledException"/>.
    /// </summary>
    [JsonIgnore]
    public CancellationToken CancellationToken { get; set; }

    /// <summary>
    /// The recipe of the Python project uncle-val: the 300-300-400 network, total Epps-Pulley loss with softening 20
    /// and λ = 2, batches of 512 curves of 10 epochs, Adam from 10⁻⁴ with reduction on a plateau, and its selection of
    /// stars.
    /// </summary>
    /// <returns>New options, which can be changed further.</returns>
    /// <include file="../Examples/Classic.xml" path="example"/>
    public static UncleCalibrateOptions Classic() =>
        new()
        {
            ModelType = ModelType.Mlp,
            Loss = LossType.EppsPulleyTotal,
            Softening = 20,
            Penalty = 2,
            EpochsPerCurve = 10,
            TrainOnMeasuredFlux = true,
            VariabilityFilter = VariabilityFilter.Classic,
            Cuts = new TrainingCuts { RequireObjectProperties = true },
            LearningRate = 1e-4,
            Schedule = LearningRateSchedule.ReduceOnPlateau,
            BatchSize = 512,
            EarlyStoppingPatience = 0,
        };

    /// <summary>Whether the model is fitted by the default recipe. Any other is trained by Adam alone.</summary>
    internal bool UsesDefaultRecipe() =>
        ModelType == ModelType.Default && Loss == LossType.MarginalLikelihood && Penalty == 0;

    /// <summary>
    /// Whether the model ends by seeing every split. A validation set of the user's own is never fitted.
    /// </summary>
    internal bool SeesEverySplit() => !HoldOut && UsesDefaultRecipe() && ValidationSet is null;

    internal bool NeedsLibTorch() =>
        !UsesDefaultRecipe() || (WarmStart?.Trained.Spec.HiddenSizes ?? HiddenSizes) is not [];

    internal LossChoice ToLossChoice() =>
        new(Loss, Softening, Penalty, EpochsPerCurve, TrainOnMeasuredFlux, TrackedLosses);

    internal AdamSettings ToAdamSettings() =>
        new(
            LearningRate,
            Schedule,
            PlateauPatience,
            PlateauCooldown,
            BatchSize,
            MaxSteps,
            ValidationInterval,
            EarlyStoppingPatience
        );

    internal RunSettings ToRunSettings() =>
        new(CheckpointPath, Resume, TensorBoardDirectory, Cluster, Progress, CancellationToken);
}
