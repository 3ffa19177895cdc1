using System.Runtime.InteropServices;
using UncleVal.Statistics;

namespace UncleVal.Noise;

/// <summary>
/// Some like residuals, and how their variance depends on their class's white, night and season noise. It is the
/// equation that says that their robust width should be 1.
/// </summary>
internal sealed class WidthEquation
{
    /// <summary>
    /// The timescales of season noise that are tried, from a run of bad weather to an instrument's ageing.
    /// </summary>
    public static readonly double[] SeasonDays = [3, 10, 30, 100, 300, 1000];

    /// <summary>The values of <see cref="Timescales.Coupling"/> that are tried.</summary>
    public static readonly double[] Couplings = [0, 0.5, 1];

    /// <summary>The logarithm of a robust width from n values has this variance, over n.</summary>
    private const double SamplingVariance = 1.36;

    private readonly List<float> sizes = [];
    private double white;

    /// <summary>For each coupling, the sum for the night noise and then for each timescale of season noise.</summary>
    private readonly double[,] slow = new double[Couplings.Length, 1 + SeasonDays.Length];

    /// <summary>The inverse variance of the logarithm of the squared width.</summary>
    /// <param name="tolerance">How far from 1 the width may lie because the model is only a model.</param>
    public double Weight(double tolerance) => 1 / (4 * ((SamplingVariance / sizes.Count) + (tolerance * tolerance)));

    /// <summary>NaN if there is no residual.</summary>
    public double Width() => Median.ToSigma * Median.Of(CollectionsMarshal.AsSpan(sizes));

    /// <summary>Adds residuals of one star that have the same make-up.</summary>
    /// <param name="residuals">Over their errors under the present model.</param>
    /// <param name="ownFactor">The star's own factor.</param>
    /// <param name="byWhite">
    /// Their variance, were all noise white and of variance 1, over their present variance.
    /// </param>
    /// <param name="bySlow">The same for night noise, and then for season noise of each timescale.</param>
    public void Add(ReadOnlySpan<float> residuals, double ownFactor, double byWhite, ReadOnlySpan<double> bySlow)
    {
        foreach (float residual in residuals)
            sizes.Add(Math.Abs(residual));
        white += residuals.Length * ownFactor * ownFactor * byWhite;

        // Each coupling multiplies the slow variance by one more power of the own factor than the last.
        double factor = residuals.Length;
        for (int coupling = 0; coupling < Couplings.Length; coupling++, factor *= ownFactor)
        {
            for (int k = 0; k < bySlow.Length; k++)
                slow[coupling, k] += factor * bySlow[k];
        }
    }

    /// <summary>The derivatives of the squared width's prediction by the white, night and season noise.</summary>
    public double[] Derivatives(double seasonDays, double coupling)
    {
        int row = Array.IndexOf(Couplings, coupling);
        double season = slow[row, 1 + Array.IndexOf(SeasonDays, seasonDays)];
        return [white / sizes.Count, slow[row, 0] / sizes.Count, season / sizes.Count];
    }
}
