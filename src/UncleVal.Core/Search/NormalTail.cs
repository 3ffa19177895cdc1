using UncleVal.Statistics;

namespace UncleVal.Search;

/// <summary>The upper tail of N(0,1) in logarithms, which stay finite however small the chance is.</summary>
internal static class NormalTail
{
    /// <summary>A chance within 10⁻⁹ of 1 counts as that, which keeps the deviate above −6.</summary>
    private const double MaxLogChance = -1e-9;

    private const int MaxIterations = 30;

    public static double LogChanceAbove(double deviate) => Distributions.LogNormalCdf(deviate).Above;

    /// <summary>
    /// The inverse, by Newton's method. The logarithm of the tail is concave, so it converges from any start.
    /// </summary>
    public static double DeviateOf(double logChance)
    {
        logChance = Math.Min(logChance, MaxLogChance);
        double deviate =
            logChance < -Math.Log(2)
                ? Math.Sqrt(-2 * logChance) - 1
                : 1 - Math.Sqrt(-2 * Math.Log(1 - Math.Exp(logChance)));
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double logTail = LogChanceAbove(deviate);
            double logDensity = -((deviate * deviate) + Math.Log(2 * Math.PI)) / 2;
            double step = (logTail - logChance) * Math.Exp(logTail - logDensity);
            deviate += step;
            if (Math.Abs(step) < 1e-5)
                break;
        }
        return deviate;
    }

    /// <summary>
    /// ln(1 − Π(1 − p)), the chance that any of some independent events happens, from the sum of ln(1 − p).
    /// </summary>
    /// <param name="logNone">That sum.</param>
    /// <param name="logSum">ln Σp, which is the answer where it is too small for the sum to hold.</param>
    public static double LogChanceOfAny(double logNone, double logSum) =>
        logSum < Math.Log(1e-8) ? logSum : Math.Log(1 - Math.Exp(logNone));
}
