using System.Text.Json.Serialization;

namespace UncleVal;

/// <summary>The state of training at one validation. The figures of the steps are NaN before the first.</summary>
public sealed class TrainingPoint
{
    [JsonConstructor]
    internal TrainingPoint() { }

    /// <summary>The steps taken.</summary>
    [JsonInclude]
    public int Step { get; internal set; }

    /// <summary>The learning rate of the last step.</summary>
    [JsonInclude]
    public double LearningRate { get; internal set; }

    /// <summary>The mean norm of the gradient since the previous point.</summary>
    [JsonInclude]
    public double GradientNorm { get; internal set; }

    /// <summary>The mean loss of the steps since the previous point.</summary>
    [JsonInclude]
    public double TrainingLoss { get; internal set; }

    /// <summary>The loss on the validation data.</summary>
    [JsonInclude]
    public double ValidationLoss { get; internal set; }

    /// <summary>The other losses on the validation data, without the penalty.</summary>
    [JsonInclude]
    public IReadOnlyDictionary<LossType, double> TrackedLosses { get; internal set; } =
        new Dictionary<LossType, double>();
}
