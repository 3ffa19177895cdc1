namespace UncleVal.Statistics;

/// <summary>The distribution of the two-sided Kolmogorov-Smirnov distance of n independent values.</summary>
internal static class KolmogorovDistribution
{
    private const int ExactLimit = 1000;

    /// <summary>P(D ≥ distance): exact up to 1,000 values, and within 10⁻⁴ beyond.</summary>
    public static double Survival(double distance, long n)
    {
        if (distance * n <= 0.5)
            return 1;

        // So far out, crossing both bounds is 10¹⁰ times rarer than crossing one, and 1 − P(neither) has lost its
        // digits.
        double p =
            n > ExactLimit ? Asymptotic(distance, n)
            : n * distance * distance > 4 || distance >= 0.5 ? 2 * OneSided(distance, (int)n)
            : 1 - StaysWithin(distance * n, (int)n);
        return Math.Clamp(p, 0, 1);
    }

    /// <summary>Kolmogorov's series 2·Σ(−1)^(k−1)·exp(−2k²x²), with x corrected to order 1/n.</summary>
    private static double Asymptotic(double distance, long n)
    {
        double x = distance * Math.Sqrt(n);
        double sum = 0;
        x += (1 / (6 * Math.Sqrt(n))) + ((x - 1) / (4.0 * n));
        for (int k = 40; k >= 1; k--)
            sum = Math.Exp(-2 * k * k * x * x) - sum;
        return x < 0.15 ? 1 : 2 * sum;
    }

    /// <summary>Birnbaum and Tingey's sum, d·Σ C(n, j)·(1 − d − j/n)^(n−j)·(d + j/n)^(j−1).</summary>
    private static double OneSided(double distance, int n)
    {
        double sum = 0;
        double logChoose = 0;
        for (int j = 0; distance + ((double)j / n) < 1; j++)
        {
            double reach = distance + ((double)j / n);
            sum += Math.Exp(logChoose + ((n - j) * Math.Log(1 - reach)) + ((j - 1) * Math.Log(reach)));
            logChoose += Math.Log((n - j) / (j + 1.0));
        }
        return distance * sum;
    }

    /// <summary>
    /// The chance that a unit Poisson process N, given N(n) = n, keeps |N(t) − t| below the bound. That holds when
    /// N(i − bound) &lt; i and N(i − 1 + bound) ≥ i for every i, so the count's distribution is carried through those
    /// times.
    /// </summary>
    private static double StaysWithin(double bound, int n)
    {
        double[] chance = new double[n + 1];
        double[] arrivals = new double[20];
        chance[0] = 1;
        int minCount = 0;
        int maxCount = (int)bound;
        for (double time = 0; time < n; )
        {
            double ceilingRises = maxCount < n ? maxCount + 1 - bound : n;
            double floorRises = minCount + bound;
            double next = Math.Min(Math.Min(ceilingRises, floorRises), n);
            arrivals[0] = Math.Exp(time - next);
            for (int k = 1; k < arrivals.Length; k++)
                arrivals[k] = arrivals[k - 1] * (next - time) / k;
            for (int count = maxCount; count >= minCount; count--)
            {
                double sum = 0;
                for (int k = 0; k < arrivals.Length && k <= count - minCount; k++)
                    sum += chance[count - k] * arrivals[k];
                chance[count] = sum;
            }
            time = next;
            maxCount += next == ceilingRises && maxCount < n ? 1 : 0;
            minCount += next == floorRises ? 1 : 0;
        }
        return chance[n] * Math.Exp(n + Distributions.LogGamma(n + 1) - (n * Math.Log(n)));
    }
}
