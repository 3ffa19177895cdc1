namespace UncleVal.Statistics;

/// <summary>
/// A measured value and its standard error. The measurements of one object are not independent, so the errors here are
/// those that resampling whole objects would give, worked out in closed form.
/// </summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public static Estimate None => new(double.NaN, double.NaN);

    /// <summary>The value in standard errors. It is zero where there is nothing to compare.</summary>
    public double Significance => Error > 0 ? Value / Error : 0;

    /// <summary>The mean over all measurements, from each object's sum and its number of measurements.</summary>
    public static Estimate Mean(IReadOnlyList<(double Sum, int Count)> objects)
    {
        double count = objects.Sum(own => (double)own.Count);
        double mean = objects.Sum(own => own.Sum) / count;
        double squares = objects.Sum(own => Math.Pow(own.Sum - (mean * own.Count), 2));
        double error = Math.Sqrt(squares * objects.Count / (objects.Count - 1)) / count;
        return new Estimate(mean, objects.Count < 2 ? double.NaN : error);
    }

    /// <summary>The robust width, 1.4826·median |z|, of each object's residuals taken together.</summary>
    public static Estimate Width(IReadOnlyList<float[]> objects)
    {
        float[] sizes = [.. objects.SelectMany(residuals => residuals).Select(Math.Abs)];
        double median = Median.Of(sizes);
        double share = Mean([.. objects.Select(own => (own.Count(z => Math.Abs(z) > median), own.Length))]).Error;
        if (!double.IsFinite(share))
            return new Estimate(Median.ToSigma * median, double.NaN);

        // The median is as uncertain as the quantiles that lie one standard error of that share away (Woodruff 1952).
        double range =
            Median.Quantile(sizes, Math.Min(1, 0.5 + share)) - Median.Quantile(sizes, Math.Max(0, 0.5 - share));
        return new Estimate(Median.ToSigma * median, Median.ToSigma * range / 2);
    }
}
