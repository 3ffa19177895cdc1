using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// How an effect is spread among constant stars (Efron 2004). They differ from each other, so beside each one's
/// sampling error the effect has a mean and a spread of its own.
/// </summary>
internal readonly record struct NullDistribution(float Mean, float Spread)
{
    /// <summary>Objects more than so many standard deviations above the mean may vary, and are left out.</summary>
    private const double Cut = 2.5;

    /// <summary>For a standard normal distribution, the mean square of the values between zero and the cut.</summary>
    private const double SquareBelowCut = 0.9113;

    /// <summary>The share of stars whose shapes are taken for the survey's faults. Far fewer truly have one.</summary>
    private const double FaultyShare = 0.15;

    /// <summary>
    /// The tail of Laplace's distribution falls by √2 in its logarithm for each standard deviation.
    /// </summary>
    private const double LaplaceSlope = 1.414;

    /// <summary>The most that constant stars are believed to differ by, in any effect.</summary>
    private const float MaxSpread = 0.5f;

    private const int Rounds = 10;
    private const int Bisections = 14;

    /// <summary>Stands for a test that is not made.</summary>
    public static NullDistribution Unused => new(float.NaN, 0);

    /// <summary>
    /// The Gaussian deviate that is as rare among constant stars as an effect. Sampling errors have Gaussian tails, but
    /// real stars differ with exponential ones, as in Laplace's distribution. So beyond a knee, which is the nearer
    /// the more the spread outweighs the error, the logarithm of the chance falls only linearly.
    /// </summary>
    public double Deviate(Effect effect)
    {
        double total = float.Hypot(effect.Error, Spread);
        double widths = (effect.Value - Mean) / total;
        double knee = LaplaceSlope * total / Spread;
        return widths > knee ? Math.Sqrt(knee * ((2 * widths) - knee)) : widths;
    }

    /// <summary>
    /// Fits the upper half of the quiet majority. It starts from the sampling error and widens, so it takes in whatever
    /// is continuous with the quietest stars, and not a population that stands apart.
    /// </summary>
    public static NullDistribution Fit(Effect[] effects)
    {
        var fit = new NullDistribution((float)Median.Of([.. effects.Select(effect => effect.Value)]), 0);
        for (int round = 0, lastCount = 0; round < Rounds; round++)
        {
            NullDistribution present = fit;
            Effect[] quiet = Array.FindAll(effects, effect =>
                effect.Value - present.Mean < Cut * float.Hypot(effect.Error, present.Spread)
            );
            if (quiet.Length == lastCount)
                break;
            lastCount = quiet.Length;
            float mean = (float)
                Median.Quantile([.. quiet.Select(effect => effect.Value)], 0.5 / Distributions.NormalCdf(Cut));
            fit = new(mean, SpreadOf(Array.FindAll(quiet, effect => effect.Value > mean), mean));
        }
        return fit;
    }

    /// <summary>
    /// For a shape, which most stars show no sign of: only the upper end is matched, and only upwards.
    /// </summary>
    public static NullDistribution FitUpperEnd(Effect[] effects)
    {
        float[] values = [.. effects.Select(effect => effect.Value)];
        double high = Median.Quantile(values, 1 - FaultyShare);
        double expected = NormalTail.DeviateOf(Math.Log(FaultyShare));
        double width = Math.Max(1, (high - Math.Max(0, Median.Of(values))) / expected);
        return new((float)Math.Max(0, high - (width * expected)), (float)Math.Sqrt((width * width) - 1));
    }

    /// <summary>The spread that gives the deviates the right mean square. Long curves say most of it.</summary>
    private static float SpreadOf(Effect[] above, float mean)
    {
        float low = 0;
        float high = MaxSpread;
        for (int step = 0; step < Bisections; step++)
        {
            float spread = (low + high) / 2;
            double excess = 0;
            foreach ((float value, float error) in above)
            {
                double weight = 1 / ((error * error) + (spread * spread));
                excess += weight * ((weight * (value - mean) * (value - mean)) - SquareBelowCut);
            }
            (low, high) = excess > 0 ? (spread, high) : (low, spread);
        }
        return low;
    }
}
