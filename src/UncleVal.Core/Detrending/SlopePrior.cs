namespace UncleVal.Detrending;

/// <summary>
/// A least-squares slope, in units of the curve's typical error for each standard deviation of the regressor.
/// </summary>
internal readonly record struct SlopeEstimate(float Value, float Variance);

/// <summary>
/// How strongly a catalog's stars respond to one regressor: a mixture of no response at all, which holds for most
/// stars, and of Gaussians of several widths. The shares are estimated from the stars themselves.
/// </summary>
/// <param name="Shares">Of each of the <see cref="Spreads"/>.</param>
internal sealed record SlopePrior(float[] Shares)
{
    /// <summary>From no response to one that is ten times the noise.</summary>
    public static readonly float[] Spreads = [0, 0.3f, 1, 3, 10];

    /// <summary>The log evidence that a response must bring, which chance gives less than once in 1,000.</summary>
    private const double MinLogEvidence = 6;

    private const int Iterations = 50;

    /// <summary>The estimate starts as if this many more stars had shown no response.</summary>
    private const double QuietPseudoCount = 5;

    /// <summary>No star responds.</summary>
    public static SlopePrior None { get; } = new([1, 0, 0, 0, 0]);

    public bool IsNone => Shares[0] == 1;

    /// <summary>The shares of greatest likelihood, by expectation-maximisation, or <see cref="None"/>.</summary>
    public static SlopePrior Fit(IReadOnlyList<SlopeEstimate> slopes)
    {
        double[][] densities = [.. slopes.Select(slope => Array.ConvertAll(Spreads, spread => Density(slope, spread)))];
        double[] shares = [0.6, 0.1, 0.1, 0.1, 0.1];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] counts = [QuietPseudoCount, 0, 0, 0, 0];
            foreach (double[] own in densities)
            {
                double total = Mix(own, shares);
                for (int k = 0; k < counts.Length; k++)
                    counts[k] += shares[k] * own[k] / total;
            }
            shares = Array.ConvertAll(counts, count => count / (densities.Length + QuietPseudoCount));
        }

        double evidence = densities.Sum(own => Math.Log(Mix(own, shares) / own[0]));
        return evidence > MinLogEvidence ? new SlopePrior(Array.ConvertAll(shares, share => (float)share)) : None;
    }

    /// <summary>The posterior mean and variance of a star's slope.</summary>
    public SlopeEstimate Posterior(SlopeEstimate slope)
    {
        double total = 0;
        double mean = 0;
        double meanSquare = 0;
        for (int k = 0; k < Spreads.Length; k++)
        {
            double weight = Shares[k] * Density(slope, Spreads[k]);
            double kept = Spreads[k] * Spreads[k] / ((Spreads[k] * Spreads[k]) + slope.Variance);
            total += weight;
            mean += weight * kept * slope.Value;
            meanSquare += weight * kept * ((kept * slope.Value * slope.Value) + slope.Variance);
        }
        mean /= total;
        return new SlopeEstimate((float)mean, (float)Math.Max(0, (meanSquare / total) - (mean * mean)));
    }

    private static double Mix(double[] densities, double[] shares) =>
        System.Numerics.Tensors.TensorPrimitives.Dot<double>(densities, shares);

    /// <summary>Up to a constant factor. It never reaches zero, however far out the slope lies.</summary>
    private static double Density(SlopeEstimate slope, float spread)
    {
        const double MaxExponent = 600;
        double variance = (spread * spread) + slope.Variance;
        return Math.Exp(-Math.Min(MaxExponent, slope.Value * slope.Value / variance / 2)) / Math.Sqrt(variance);
    }
}
