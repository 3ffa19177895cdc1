using UncleVal.Statistics;

namespace UncleVal;

/// <summary>One model of a <see cref="ModelRanking"/>.</summary>
public sealed class RankedModel
{
    internal RankedModel(string name, CalibrationMetrics metrics, GroupedMean behindBest)
    {
        Name = name;
        Metrics = metrics;
        BehindBest = behindBest.Mean;
        BehindBestUncertainty = behindBest.StandardError;
    }

    /// <summary>The name that it was given under.</summary>
    public string Name { get; }

    /// <summary>Its evaluation. The gain is in <see cref="CalibrationMetrics.Unfiltered"/>.</summary>
    public CalibrationMetrics Metrics { get; }

    /// <summary>The best model's gain less this one's, in nats a measurement.</summary>
    public double BehindBest { get; }

    /// <summary>The standard error of that difference, paired by object. NaN when there are too few objects.</summary>
    public double BehindBestUncertainty { get; }

    /// <summary>Whether it is within two standard errors of the best, as the best itself is.</summary>
    public bool IsTiedWithBest => double.IsNaN(BehindBestUncertainty) || BehindBest <= 2 * BehindBestUncertainty;
}
