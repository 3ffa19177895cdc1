namespace UncleVal.Statistics;

/// <summary>How a quantity truly differs among stars, once the error of each star's estimate is allowed for.</summary>
/// <param name="Mean">Its typical value.</param>
/// <param name="Spread">Its robust standard deviation, which is 0 unless it stands out of those errors.</param>
internal readonly record struct Population(double Mean, double Spread)
{
    /// <summary>The standard error of a robust variance from n values is this share of it, over √n.</summary>
    private const double VarianceError = 2.3;

    /// <summary>The spread is kept if it adds this many standard errors to the variance.</summary>
    private const double Significance = 2;

    /// <summary>Each bisection halves the range, which leaves the spread known to a thousandth.</summary>
    private const int Bisections = 10;

    /// <summary>
    /// Finds the spread at which the deviates have a robust width of 1. A few odd stars do not move it.
    /// </summary>
    public static Population Of(IReadOnlyList<Estimate> estimates)
    {
        if (estimates.Count == 0)
            return default;

        double mean = Median.Of([.. estimates.Select(estimate => (float)estimate.Value)]);
        double WidthAt(double spread) =>
            Median.ToSigma
            * Median.Of([.. estimates.Select(own => (float)Math.Abs(new Population(mean, spread).Deviate(own)))]);
        if (Math.Pow(WidthAt(0), 2) < 1 + (Significance * VarianceError / Math.Sqrt(estimates.Count)))
            return new Population(mean, 0);

        double low = 0;
        double high = Median.ToSigma * Median.Of([.. estimates.Select(own => (float)Math.Abs(own.Value - mean))]);
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            if (WidthAt(middle) > 1)
                low = middle;
            else
                high = middle;
        }
        return new Population(mean, high);
    }

    /// <summary>The variance of a star's estimate about the mean.</summary>
    public double VarianceOf(Estimate estimate) => (estimate.Error * estimate.Error) + (Spread * Spread);

    /// <summary>How many standard deviations a star's estimate lies above the mean.</summary>
    public double Deviate(Estimate estimate) => (estimate.Value - Mean) / Math.Sqrt(VarianceOf(estimate));
}
