namespace UncleVal.Noise;

/// <summary>
/// How long a light curve's noise lasts. Each part is a variance in units of a measurement's squared error, so a poor
/// night has more of all three.
/// </summary>
/// <param name="White">Independent from one exposure to the next.</param>
/// <param name="Night">Shared by a night's exposures.</param>
/// <param name="Season">A damped random walk.</param>
/// <param name="SeasonDays">The time in which the walk's correlation falls by a factor of e.</param>
internal readonly record struct NoiseShares(double White, double Night, double Season, double SeasonDays)
{
    public static NoiseShares AllWhite => new(1, 0, 0, 0);

    public double Total => White + Night + Season;

    /// <summary>The shares of a detrended curve, from the columns that describe its noise.</summary>
    /// <param name="whiteOverWhole">Any measurement's white error over its whole error.</param>
    /// <param name="slow">The curve's night and season noise.</param>
    public static NoiseShares Of(double whiteOverWhole, SlowNoise slow)
    {
        double white = Math.Min(1, whiteOverWhole * whiteOverWhole);
        double nightShare = slow.Variance > 0 ? slow.Night * slow.Night / slow.Variance : 1;
        return new NoiseShares(white, (1 - white) * nightShare, (1 - white) * (1 - nightShare), slow.SeasonDays);
    }

    /// <summary>The slow parts of a measurement with this error.</summary>
    public SlowNoise SlowPartOf(double error) =>
        new(error * Math.Sqrt(Night), error * Math.Sqrt(Season), Season > 0 ? SeasonDays : 0);
}
