using UncleVal.Statistics;

namespace UncleVal;

/// <summary>
/// How a set of whitened residuals z compares with N(0,1), which they follow when the errors are right. Uncertainties
/// are standard errors that treat objects, not measurements, as independent; they are NaN for fewer than five
/// residuals.
/// </summary>
public sealed class ResidualStatistics
{
    internal const double OutlierLimit = 5;

    /// <summary>These cost more than all the rest, and the verdict does not need them.</summary>
    private readonly Lazy<NormalityTests> normality;

    /// <param name="tally">At least one residual.</param>
    internal ResidualStatistics(ResidualTally tally)
    {
        IEmpiricalDistribution sample = Distribution = tally.ToDistribution();
        Moments moments = tally.Groups.Moments;
        double n = Count = moments.Count;
        double median = sample.SizeQuantile(0.5);
        double designEffect = tally.Groups.DesignEffect(median);
        RobustWidth = Median.ToSigma * median;
        Mean = moments.Mean;
        StandardDeviation = Math.Sqrt(moments.Variance);
        ClippedStandardDeviation = Math.Sqrt(tally.Clipped.Variance);
        ReducedChiSquared = moments.MeanSquare;
        Coverage1Sigma = sample.CountWithin(1) / n;
        Coverage2Sigma = sample.CountWithin(2) / n;
        Coverage3Sigma = sample.CountWithin(3) / n;
        OutlierFraction = (n - sample.CountWithin(OutlierLimit)) / n;
        normality = new Lazy<NormalityTests>(() => new NormalityTests(sample, moments));

        if (Count >= 5)
        {
            // Woodruff's method: the error of the share below the median, times the slope of the quantile function
            // there. The design effect is at least 1, because few groups can give a smaller one by chance.
            double shareError = Math.Sqrt(Math.Max(designEffect, 1) / (4 * n));
            double reach = Math.Clamp(2 * shareError, 0.05, 0.4);
            double slope = (sample.SizeQuantile(0.5 + reach) - sample.SizeQuantile(0.5 - reach)) / (2 * reach);
            RobustWidthUncertainty = Median.ToSigma * slope * shareError;
            double independent = moments.Variance * Math.Sqrt((moments.Kurtosis - 1) / n);
            StandardDeviationUncertainty =
                Math.Max(tally.Groups.MeanSquareError(), independent) / (2 * StandardDeviation);
        }
        Chance = VerdictRule.Chance(
            sample.CountWithin(Distributions.NormalMedianSize),
            Count,
            designEffect,
            tally.Groups.Count
        );
    }

    /// <summary>Whether the errors are right for the core of the distribution. The tails do not enter it.</summary>
    public CalibrationVerdict Verdict { get; internal set; }

    /// <summary>The number of residuals. A light curve of n measurements gives n − 1.</summary>
    public long Count { get; }

    /// <summary>
    /// 1.4826·median(|z|): 1 for right errors, 2 for errors half as large as they should be. Outliers hardly move it.
    /// </summary>
    public double RobustWidth { get; }

    /// <summary>The standard error of <see cref="RobustWidth"/>.</summary>
    public double RobustWidthUncertainty { get; } = double.NaN;

    /// <summary>The population standard deviation of z, outliers included.</summary>
    public double StandardDeviation { get; }

    /// <summary>The standard error of <see cref="StandardDeviation"/>.</summary>
    public double StandardDeviationUncertainty { get; } = double.NaN;

    /// <summary>The population standard deviation of the z within ±10, or NaN when there is none.</summary>
    public double ClippedStandardDeviation { get; }

    /// <summary>The mean of z.</summary>
    public double Mean { get; }

    /// <summary>
    /// The light curves' total χ² about their means over their total degrees of freedom, which is the mean of z².
    /// </summary>
    public double ReducedChiSquared { get; }

    /// <summary>The share with |z| ≤ 1: 0.6827 for N(0,1).</summary>
    public double Coverage1Sigma { get; }

    /// <summary>The share with |z| ≤ 2: 0.9545 for N(0,1).</summary>
    public double Coverage2Sigma { get; }

    /// <summary>The share with |z| ≤ 3: 0.9973 for N(0,1).</summary>
    public double Coverage3Sigma { get; }

    /// <summary>The share with |z| &gt; 5: 5.7·10⁻⁷ for N(0,1).</summary>
    public double OutlierFraction { get; }

    /// <summary>
    /// Tests of the whole distribution. With millions of residuals they detect departures too small to matter.
    /// </summary>
    public NormalityTests Normality => normality.Value;

    internal IEmpiricalDistribution Distribution { get; }

    /// <summary>The sign test's p-value, from which a <see cref="VerdictRule"/> sets <see cref="Verdict"/>.</summary>
    internal double Chance { get; }
}
