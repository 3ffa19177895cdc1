using System.Text.Json.Serialization;

namespace UncleVal.Training;

/// <summary>All that a run carries from one validation to the next. A checkpoint stores it by these names.</summary>
internal sealed class TrainingState
{
    /// <summary>The relative gain below which the loss is on a plateau, as in PyTorch.</summary>
    private const double PlateauThreshold = 1e-4;

    /// <summary>The share of the steps over which the rate rises from zero, while Adam's moments settle.</summary>
    private const double WarmUpShare = 0.03;

    public int Step { get; set; }

    [JsonConverter(typeof(Base64Floats))]
    public float[] Weights { get; set; } = [];

    /// <summary>Adam's running mean of the gradient.</summary>
    [JsonConverter(typeof(Base64Floats))]
    public float[] FirstMoment { get; set; } = [];

    /// <summary>Adam's running mean of the squared gradient.</summary>
    [JsonConverter(typeof(Base64Floats))]
    public float[] SecondMoment { get; set; } = [];

    [JsonConverter(typeof(Base64Floats))]
    public float[] Best { get; set; } = [];

    public double BestLoss { get; set; } = double.PositiveInfinity;

    public int ValidationsSinceBest { get; set; }

    public int PlateauReductions { get; set; }

    /// <summary>The validations without improvement that count towards the next reduction.</summary>
    public int PlateauLength { get; set; }

    /// <summary>The last validation loss that counted as an improvement for the schedule.</summary>
    public double PlateauLoss { get; set; } = double.MaxValue;

    public int CooldownLeft { get; set; }

    public List<TrainingPoint> History { get; set; } = [];

    public TrainingEnd End { get; set; }

    /// <summary>Takes note of a validation of <see cref="Weights"/>.</summary>
    public void Record(TrainingPoint point, int plateauPatience, int plateauCooldown)
    {
        History.Add(point);
        if (point.ValidationLoss < BestLoss)
        {
            Best = Weights;
            BestLoss = point.ValidationLoss;
            ValidationsSinceBest = 0;
        }
        else
        {
            ValidationsSinceBest++;
        }

        if (point.ValidationLoss < PlateauLoss - (PlateauThreshold * Math.Abs(PlateauLoss)))
        {
            PlateauLoss = point.ValidationLoss;
            PlateauLength = 0;
        }
        else
        {
            PlateauLength++;
        }

        if (CooldownLeft > 0)
        {
            CooldownLeft--;
            PlateauLength = 0;
        }
        if (PlateauLength > plateauPatience)
        {
            PlateauReductions++;
            CooldownLeft = plateauCooldown;
            PlateauLength = 0;
        }
    }

    /// <summary>The rate of the next step.</summary>
    public double LearningRate(LearningRateSchedule schedule, double first, int maxSteps)
    {
        if (schedule != LearningRateSchedule.Cosine)
            return first * Math.Pow(10, -0.5 * PlateauReductions);
        double warmUp = Math.Min(1, (Step + 1) / (WarmUpShare * maxSteps));
        return first * warmUp * 0.5 * (1 + Math.Cos(Math.PI * Step / maxSteps));
    }
}
