using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>
/// The sizes of the residuals of one visit, detector or range of conditions, under reported and corrected errors.
/// </summary>
internal sealed class WidthTally : CompositeTally
{
    /// <summary>The relative standard error of the robust width of n Gaussian values, times √n.</summary>
    public const double RelativeError = 1.166;

    /// <summary>Few enough to keep for each visit. They reach a width of 190.</summary>
    private static readonly LogBins Bins = new(3, -4, 7);

    public WidthTally() => Sizes = [Part(new LogHistogram(Bins)), Part(new LogHistogram(Bins))];

    public LogHistogram[] Sizes { get; }

    public long Count => Sizes[0].Count;

    public double Width(int side) => Median.ToSigma * Sizes[side].Quantile(0.5);

    public double Error(int side) => Width(side) * RelativeError / Math.Sqrt(Count);

    public double OutlierFraction(int side) => 1 - (Sizes[side].CountBelow(ResidualStatistics.OutlierLimit) / Count);
}
