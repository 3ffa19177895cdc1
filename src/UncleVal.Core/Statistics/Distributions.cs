namespace UncleVal.Statistics;

/// <summary>The normal and χ² distributions, both through the regularised incomplete gamma function Q(a, x).</summary>
internal static class Distributions
{
    /// <summary>The median of |z| for z from N(0,1).</summary>
    public const double NormalMedianSize = 0.6744897501960817;

    private const double Precision = 1e-15;
    private static readonly double LogGammaOfHalf = Math.Log(Math.PI) / 2;

    public static double NormalCdf(double z) => z < 0 ? Math.Exp(LogNormalTail(z)) : 1 - Math.Exp(LogNormalTail(z));

    /// <summary>ln Φ(z) and ln(1 − Φ(z)), finite however far out z is.</summary>
    public static (double Below, double Above) LogNormalCdf(double z)
    {
        double tail = LogNormalTail(z);
        double rest = Math.Log(1 - Math.Exp(tail));
        return z < 0 ? (tail, rest) : (rest, tail);
    }

    public static double ChiSquaredCdf(double value, double degrees) =>
        value <= 0 ? 0 : 1 - Math.Exp(LogUpperGamma(degrees / 2, value / 2, LogGamma(degrees / 2)));

    /// <summary>
    /// Stirling's series, after Γ(x) = Γ(x + 1)/x has moved the argument to where the series is exact.
    /// </summary>
    public static double LogGamma(double x)
    {
        double product = 1;
        for (; x < 20; x++)
            product *= x;
        double s = 1 / (x * x);
        double series = ((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s / 1680)))))) / x;
        return ((x - 0.5) * Math.Log(x)) - x + (Math.Log(2 * Math.PI) / 2) + series - Math.Log(product);
    }

    private static double LogNormalTail(double z) => LogUpperGamma(0.5, z * z / 2, LogGammaOfHalf) - Math.Log(2);

    /// <summary>
    /// ln Q(a, x), by the power series of 1 − Q near the origin and by Legendre's continued fraction beyond.
    /// </summary>
    private static double LogUpperGamma(double a, double x, double logGammaOfA)
    {
        double logFactor = (a * Math.Log(x)) - x - logGammaOfA;
        if (!(x >= a + 4))
        {
            double sum = 0;
            for (double term = 1 / a, k = a + 1; term > sum * Precision; term *= x / k++)
                sum += term;
            return Math.Log(1 - (sum * Math.Exp(logFactor)));
        }

        // The fraction b0 + a1/(b1 + a2/(b2 + …)) with ak = k(a − k) and bk = x − a + 2k + 1, summed by Steed's
        // differences.
        double fraction = x - a + 1;
        double ratio = 1 / (x - a + 3);
        double change = (a - 1) * ratio;
        for (int k = 2; Math.Abs(change) > fraction * Precision; k++)
        {
            fraction += change;
            double b = x - a + (2 * k) + 1;
            ratio = 1 / (b + (k * (a - k) * ratio));
            change *= (b * ratio) - 1;
        }
        return logFactor - Math.Log(fraction);
    }
}
