using System.Text.Json.Serialization;

namespace UncleVal;

/// <summary>What a model is, what it was trained on, and how that went. It is saved with the model.</summary>
public sealed class TrainingSummary
{
    [JsonConstructor]
    internal TrainingSummary() { }

    /// <summary>The version of UncleVal that trained the model.</summary>
    [JsonInclude]
    public string Version { get; internal set; } = "";

    /// <summary>What the data was, as <see cref="UncleCalibrateOptions.Description"/> gave it.</summary>
    [JsonInclude]
    public string Description { get; internal set; } = "";

    /// <summary>The survey that the data was recognised as, or null.</summary>
    [JsonInclude]
    public string? Survey { get; internal set; }

    /// <summary>The camera whose detectors the data was placed on, or null.</summary>
    [JsonInclude]
    public string? Camera { get; internal set; }

    /// <summary>The function that gives u.</summary>
    [JsonInclude]
    public ModelType ModelType { get; internal set; }

    /// <summary>What training minimised.</summary>
    [JsonInclude]
    public LossType Loss { get; internal set; }

    /// <summary>The columns that the model reads as features.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Features { get; internal set; } = [];

    /// <summary>
    /// How much each feature but the flux matters: the standard deviation of ln u's change when it is held at its
    /// median, which for the error is each light curve's own. Empty for a model of format version 1.
    /// </summary>
    [JsonInclude]
    public IReadOnlyDictionary<string, double> FeatureEffects { get; internal set; } = new Dictionary<string, double>();

    /// <summary>The bands that the model can score.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Bands { get; internal set; } = [];

    /// <summary>The widths of the hidden layers. The default model has none unless they helped on validation.</summary>
    [JsonInclude]
    public IReadOnlyList<int> HiddenSizes { get; internal set; } = [];

    /// <summary>The seed: that of the MLContext, or 0 if it had none.</summary>
    [JsonInclude]
    public int Seed { get; internal set; }

    /// <summary>Where the splits met.</summary>
    [JsonInclude]
    public SplitBoundaries Splits { get; internal set; } = new();

    /// <summary>
    /// Whether the model was fitted in the end to the objects of every split. The figures of validation are from before
    /// that.
    /// </summary>
    [JsonInclude]
    public bool SawEverySplit { get; internal set; }

    /// <summary>The options that shaped the model, as JSON values.</summary>
    [JsonInclude]
    public IReadOnlyDictionary<string, string> Options { get; internal set; } = new Dictionary<string, string>();

    /// <summary>The usable measurements that each cut kept out of training, in the order of the cuts.</summary>
    [JsonInclude]
    public IReadOnlyList<CurveCount> Removed { get; internal set; } = [];

    /// <summary>What was fitted.</summary>
    [JsonInclude]
    public CurveCount Training { get; internal set; } = new();

    /// <summary>What was validated on.</summary>
    [JsonInclude]
    public CurveCount Validation { get; internal set; } = new();

    /// <summary>The training measurements in which a missing feature value was filled in.</summary>
    [JsonInclude]
    public long FilledMeasurements { get; internal set; }

    /// <summary>The model's parameters in physical units, band by band.</summary>
    [JsonInclude]
    public IReadOnlyList<ModelQuantity> Quantities { get; internal set; } = [];

    /// <summary>How well each band with validation data was calibrated.</summary>
    [JsonInclude]
    public IReadOnlyList<ValidationWidth> ValidationWidths { get; internal set; } = [];

    /// <summary>The typical u of each band. Empty for a model of format version 1.</summary>
    [JsonInclude]
    public IReadOnlyList<ErrorFactor> ErrorFactors { get; internal set; } = [];

    /// <summary>
    /// The models that the default recipe compared, from the simplest to the fullest. Empty for other recipes.
    /// </summary>
    [JsonInclude]
    public IReadOnlyList<ModelCandidate> Candidates { get; internal set; } = [];

    /// <summary>The error scales of single visits, or null if the model has none.</summary>
    [JsonInclude]
    public VisitScaleSummary? VisitScales { get; internal set; }

    /// <summary>The training curve: one point before the first step, and one at each validation.</summary>
    [JsonInclude]
    public IReadOnlyList<TrainingPoint> History { get; internal set; } = [];

    /// <summary>Why training stopped.</summary>
    [JsonInclude]
    public TrainingEnd End { get; internal set; }

    /// <summary>The warnings that training logged.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Warnings { get; internal set; } = [];
}
