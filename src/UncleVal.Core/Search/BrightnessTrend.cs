using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>
/// How an effect of constant stars changes with brightness within one cell. The brightest cell may span ten magnitudes,
/// and the less photon noise a star has, the more its nights and seasons show as correlation.
/// </summary>
/// <param name="logFluxes">The median ln(flux) of each group of stars, rising.</param>
/// <param name="offsets">How far each group's effect lies above that of the whole cell.</param>
internal sealed class BrightnessTrend(double[] logFluxes, double[] offsets)
{
    /// <summary>The median of so many stars is known to a fifth of their spread.</summary>
    private const int MinGroupSize = 40;

    private const int MaxGroups = 8;

    /// <summary>The variance of the median of Gaussian values is this many times that of their mean.</summary>
    private const double MedianVarianceRatio = Math.PI / 2;

    /// <summary>Chance alone makes eight groups differ by this many times its own variance once in twenty.</summary>
    private const double ChanceAllowance = 2;

    public static BrightnessTrend Flat { get; } = new([0], [0]);

    /// <summary>The offsets are shrunk by the share that chance explains, so a needless trend vanishes.</summary>
    public static BrightnessTrend Fit(IEnumerable<(float Flux, float Value)> stars)
    {
        (float Flux, float Value)[] sorted = [.. stars.Where(star => star.Flux > 0).OrderBy(star => star.Flux)];
        int groupCount = Math.Min(MaxGroups, sorted.Length / MinGroupSize);
        if (groupCount < 2)
            return Flat;

        double centre = Median.Of([.. sorted.Select(star => star.Value)]);
        double[] logFluxes = new double[groupCount];
        double[] offsets = new double[groupCount];
        List<float> distances = [];
        for (int group = 0; group < groupCount; group++)
        {
            var members = sorted[(group * sorted.Length / groupCount)..((group + 1) * sorted.Length / groupCount)];
            double median = Median.Of([.. members.Select(star => star.Value)]);
            logFluxes[group] = Math.Log(members[members.Length / 2].Flux);
            offsets[group] = median - centre;
            distances.AddRange(members.Select(star => (float)Math.Abs(star.Value - median)));
        }

        double spread = Median.ToSigma * Median.Of([.. distances]);
        double byChance = MedianVarianceRatio * spread * spread * groupCount / sorted.Length;
        double observed = offsets.Sum(offset => offset * offset) / (groupCount - 1);
        if (observed <= ChanceAllowance * byChance)
            return Flat;
        double kept = 1 - (ChanceAllowance * byChance / observed);
        return new BrightnessTrend(logFluxes, Array.ConvertAll(offsets, offset => kept * offset));
    }

    /// <summary>Interpolates between the groups, and stays level beyond them.</summary>
    public double At(float flux)
    {
        double logFlux = flux > 0 ? Math.Log(flux) : double.NegativeInfinity;
        int above = 0;
        while (above < logFluxes.Length && logFluxes[above] <= logFlux)
            above++;
        if (above == 0 || above == logFluxes.Length)
            return offsets[Math.Max(0, above - 1)];
        double share = (logFlux - logFluxes[above - 1]) / (logFluxes[above] - logFluxes[above - 1]);
        return double.Lerp(offsets[above - 1], offsets[above], share);
    }
}
