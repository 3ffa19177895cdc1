using System.Numerics;
using UncleVal.Statistics;

namespace UncleVal;

/// <summary>
/// Five distances of n whitened residuals z from N(0,1), with nothing fitted. They are exact up to 25,921 residuals.
/// Beyond that they come from bins narrower than 0.8% of |z|, on a grid of 161 points rather than √n.
/// </summary>
public sealed class NormalityTests
{
    /// <summary>
    /// Steps of 1/16, which are edges of <see cref="BinnedResiduals"/>, so the G-test's counts stay exact.
    /// </summary>
    internal const int FinestGrid = 161;

    private const double GridEnd = 5;

    internal NormalityTests(IEmpiricalDistribution sample, Moments moments)
    {
        long n = sample.Count;
        int points = Math.Clamp((int)Math.Sqrt(n), 11, FinestGrid);
        double[] grid = [.. Enumerable.Range(0, points).Select(i => GridEnd * ((2 * i) - (points - 1)) / (points - 1))];
        (KolmogorovSmirnov, AndersonDarling) = sample.DistancesFromNormal();
        KolmogorovSmirnovP = KolmogorovDistribution.Survival(KolmogorovSmirnov, n);
        GTest = LikelihoodRatio(sample, grid);
        EppsPulley = CharacteristicDistance(sample, grid);

        double s = Math.Sqrt(moments.Variance);
        double shape = Math.Pow(moments.Skewness, 2) + (Math.Pow(moments.Kurtosis - 3, 2) / 4);
        ExtendedJarqueBera =
            s > 0
                ? (n * Math.Pow(moments.Mean / s, 2)) + ((n - 1) * Math.Pow(s - 1, 2) / 2) + (n * shape / 6)
                : double.NaN;
    }

    /// <summary>The largest gap between the cumulative distribution of z and the normal one, from 0 to 1.</summary>
    public double KolmogorovSmirnov { get; }

    /// <summary>The chance of so large a gap among independent N(0,1) values.</summary>
    public double KolmogorovSmirnovP { get; }

    /// <summary>
    /// Anderson and Darling's A², which weighs the tails. N(0,1) values exceed 2.49 one time in twenty.
    /// </summary>
    public double AndersonDarling { get; }

    /// <summary>
    /// 2·Σ O·ln(O/E) over the bins between max(11, √n) points on [−5, 5]. Residuals beyond ±5 take no part.
    /// </summary>
    public double GTest { get; }

    /// <summary>
    /// n(mean/s)² + (n − 1)(s − 1)²/2 + n(skew² + (kurtosis − 3)²/4)/6, or NaN when all residuals are equal.
    /// </summary>
    public double ExtendedJarqueBera { get; }

    /// <summary>
    /// ∫ |mean(exp(itz)) − g|²·g dt with g = exp(−t²/2), on the G-test's grid. It is not multiplied by n.
    /// </summary>
    public double EppsPulley { get; }

    private static double LikelihoodRatio(IEmpiricalDistribution sample, double[] grid)
    {
        // The last bin holds its upper edge.
        double[] below =
        [
            .. grid.Select(edge => sample.CountBelow(edge == GridEnd ? float.BitIncrement((float)edge) : edge)),
        ];
        double inside = below[^1] - below[0];
        double sum = 0;
        for (int i = 1; i < grid.Length; i++)
        {
            double observed = below[i] - below[i - 1];
            if (observed >= 0.5)
            {
                sum +=
                    observed
                    * Math.Log(
                        observed / (inside * (Distributions.NormalCdf(grid[i]) - Distributions.NormalCdf(grid[i - 1])))
                    );
            }
        }
        return 2 * sum;
    }

    private static double CharacteristicDistance(IEmpiricalDistribution sample, double[] grid)
    {
        // The integrand is even, so half the grid is enough; and along it exp(itz) turns by a fixed angle.
        double[] half = grid[(grid.Length / 2)..];
        double step = grid[1] - grid[0];
        double n = sample.Count;
        double integral = 0;
        var sums = new Complex[half.Length];
        foreach ((double z, long weight) in sample.Points)
        {
            Complex term = Complex.FromPolarCoordinates(weight, half[0] * z);
            Complex turn = Complex.FromPolarCoordinates(1, step * z);
            for (int k = 0; k < sums.Length; k++, term *= turn)
                sums[k] += term;
        }
        for (int k = 0; k < half.Length; k++)
        {
            double g = Math.Exp(-half[k] * half[k] / 2);
            integral += (half[k] is 0 or GridEnd ? 1 : 2) * step * g * Math.Pow(((sums[k] / n) - g).Magnitude, 2);
        }
        return integral;
    }
}
