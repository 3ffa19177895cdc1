using UncleVal.Evaluation;
using UncleVal.Statistics;

namespace UncleVal.Diagnostics;

/// <summary>
/// Each light curve's reduced χ² and Kullback-Leibler divergence, and what right errors would make of them.
/// </summary>
internal sealed class CurveScores : CompositeTally
{
    private const int ExactLengths = 64;
    private static readonly LogBins Bins = new(4, -24, 24);

    /// <summary>
    /// Curves by their number of residuals, rounded when large so that the theory has few lengths to mix.
    /// </summary>
    private readonly Tallies<int, Counter> lengths;

    public CurveScores()
    {
        lengths = Part(new Tallies<int, Counter>(() => new Counter()));
        ChiSquared = [Part(new LogHistogram(Bins)), Part(new LogHistogram(Bins))];
        Divergence = [Part(new LogHistogram(Bins)), Part(new LogHistogram(Bins))];
    }

    public LogHistogram[] ChiSquared { get; }

    /// <summary>
    /// (mean² + var − ln var − 1)/2 with the unbiased variance, of the curves with at least two residuals.
    /// </summary>
    public LogHistogram[] Divergence { get; }

    public void Add(WhitenedCurve curve)
    {
        int count = curve.Curve.Count - 1;
        int step = 1 << int.Log2(Math.Max(1, 4 * count / ExactLengths));
        lengths[count <= ExactLengths ? count : (count + (step / 2)) / step * step].Value++;
        for (int side = 0; side < curve.Sides; side++)
        {
            Moments z = Moments.Of(curve.Z(side));
            ChiSquared[side].Add((float)z.MeanSquare);
            if (count >= 2)
            {
                Divergence[side]
                    .Add((float)(((z.Mean * z.Mean) + VariancePenalty(z.Variance * count / (count - 1))) / 2));
            }
        }
    }

    /// <summary>How many of these curves should have a reduced χ² below the value.</summary>
    public double ExpectedChiSquaredBelow(double value) =>
        lengths
            .Items.OrderBy(length => length.Key)
            .Sum(length => length.Value.Value * Distributions.ChiSquaredCdf(value * length.Key, length.Key));

    /// <summary>How many of these curves should have a divergence below the value.</summary>
    public double ExpectedDivergenceBelow(double value) =>
        lengths
            .Items.Where(length => length.Key >= 2)
            .OrderBy(length => length.Key)
            .Sum(length => length.Value.Value * DivergenceCdf(value, length.Key));

    /// <summary>
    /// For m values from N(0,1), the mean is N(0, 1/m) and, independently, (m − 1)·var is χ² with m − 1 degrees of
    /// freedom. This integrates over the mean the chance that var − ln var − 1 stays within what the mean leaves of
    /// 2·value.
    /// </summary>
    private static double DivergenceCdf(double value, int m)
    {
        const int Nodes = 24;
        double reach = Math.Min(Math.Sqrt(2 * value * m), 6);
        double sum = 0;
        for (int node = 0; node < Nodes; node++)
        {
            // The sine spaces the nodes so that the integrand's square-root end is smooth.
            (double sin, double cos) = double.SinCosPi((node + 0.5) / (2 * Nodes));
            double deviate = reach * sin;
            double left = (2 * value) - (deviate * deviate / m);
            double chance =
                Distributions.ChiSquaredCdf((m - 1) * VarianceAt(left, 1), m - 1)
                - Distributions.ChiSquaredCdf((m - 1) * VarianceAt(left, -1), m - 1);
            sum += chance * Math.Exp(-deviate * deviate / 2) * cos;
        }
        return sum * reach * Math.Sqrt(Math.PI / 2) / Nodes;
    }

    private static double VariancePenalty(double variance) => variance - Math.Log(variance) - 1;

    /// <summary>
    /// The variance above or below 1 that has this penalty, by Newton's method on its logarithm, where the penalty is
    /// convex.
    /// </summary>
    private static double VarianceAt(double penalty, int sign)
    {
        double log = sign * Math.Sqrt(2 * penalty);
        log = sign > 0 ? Math.Log(1 + penalty + log) : log - penalty;
        for (int step = 0; step < 8; step++)
            log -= (Math.Exp(log) - log - 1 - penalty) / (Math.Exp(log) - 1);
        return Math.Exp(log);
    }
}
