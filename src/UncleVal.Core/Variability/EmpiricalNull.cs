using UncleVal.Statistics;

namespace UncleVal.Variability;

/// <summary>
/// A statistic of one object, with its standard error were the object constant and its noise independent.
/// </summary>
internal readonly record struct Effect(float Value, float Error)
{
    /// <summary>For an object that has too few points for the statistic.</summary>
    public static Effect None => new(float.NaN, float.NaN);

    public bool IsMeasured => Error > 0 && float.IsFinite(Value);
}

/// <summary>
/// How a statistic is spread among a catalog's constant stars (Efron 2004). Real constant stars differ from each other,
/// so beside each one's sampling error the statistic has a mean and a spread of its own.
/// </summary>
internal readonly record struct EmpiricalNull(double Mean, double Spread)
{
    /// <summary>
    /// Objects more than this many standard deviations above the mean may vary, and are left out of the fit.
    /// </summary>
    private const double Cut = 2.5;

    /// <summary>The mean and the variance of a standard normal distribution that is cut off there.</summary>
    private const double MeanBelowCut = -0.01764;

    private const double VarianceBelowCut = 0.9556;

    private const int Rounds = 20;
    private const int Bisections = 20;

    /// <summary>
    /// How many standard deviations an effect lies above the constant stars. NaN if it is not measured.
    /// </summary>
    public double Deviate(Effect effect) =>
        (effect.Value - Mean) / Math.Sqrt(((double)effect.Error * effect.Error) + (Spread * Spread));

    /// <summary>
    /// Fits the quiet majority. It starts from the theoretical null and widens, so it takes in whatever is continuous
    /// with the quietest stars, and not a population that stands apart.
    /// </summary>
    /// <param name="effects">Measured effects.</param>
    /// <param name="maxSpread">The most that constant stars are believed to differ by.</param>
    public static EmpiricalNull Fit(IReadOnlyList<Effect> effects, double maxSpread)
    {
        if (effects.Count == 0)
            return default;
        var fit = new EmpiricalNull(Median.Of([.. effects.Select(effect => effect.Value)]), 0);
        int previousCount = -1;
        for (int round = 0; round < Rounds; round++)
        {
            EmpiricalNull present = fit;
            Effect[] quiet = [.. effects.Where(effect => present.Deviate(effect) < Cut)];
            fit = present.Recentred(quiet).Rescaled(quiet, maxSpread);
            if (quiet.Length == previousCount)
                break;
            previousCount = quiet.Length;
        }
        return fit;
    }

    private EmpiricalNull Recentred(Effect[] quiet)
    {
        double sum = 0;
        double total = 0;
        foreach (Effect effect in quiet)
        {
            double precision = 1 / Math.Sqrt((effect.Error * effect.Error) + (Spread * Spread));
            sum += precision * (Math.Max(precision * (effect.Value - Mean), -Cut - 1) - MeanBelowCut);
            total += precision * precision;
        }
        return this with { Mean = Mean + (sum / total) };
    }

    /// <summary>
    /// Finds the spread that gives the deviates the right variance. Each counts by how much it says of the spread, so
    /// long curves count most. A star far too quiet, as with a repeated value, counts no more than one a little beyond
    /// the cut.
    /// </summary>
    private EmpiricalNull Rescaled(Effect[] quiet, double maxSpread)
    {
        const double MaxSquare = (Cut + 1) * (Cut + 1);
        double low = 0;
        double high = maxSpread;
        for (int step = 0; step < Bisections; step++)
        {
            double spread = (low + high) / 2;
            double excess = 0;
            foreach (Effect effect in quiet)
            {
                double weight = 1 / ((effect.Error * effect.Error) + (spread * spread));
                double square = Math.Min(MaxSquare, weight * (effect.Value - Mean) * (effect.Value - Mean));
                excess += weight * (square - VarianceBelowCut);
            }
            if (excess > 0)
                low = spread;
            else
                high = spread;
        }
        return this with { Spread = low };
    }
}
