namespace UncleVal.Statistics;

/// <summary>
/// Judges many robust widths together. Each is put to a sign test, which holds for tails of any shape, and Benjamini
/// and Hochberg's procedure allows for their number: right errors have any width called wrong less than once in 100,
/// and when some are called wrong, no more than 1% of those are expected to be mistakes.
/// </summary>
/// <param name="Tolerance">The departure of a width from 1 that does not matter.</param>
internal readonly record struct VerdictRule(double Tolerance)
{
    private const double FalseDiscoveryRate = 0.01;

    /// <summary>Fewer groups of objects cannot show how much objects differ.</summary>
    public const int MinGroups = 3;

    /// <summary>
    /// The two-sided p-value of the sign test for independent values. With correct errors, half of all |z| lie below
    /// 0.6745.
    /// </summary>
    public static double Chance(double below, long count) => TwoSided(SignScore(below, count));

    /// <summary>
    /// The same for values in groups, and never less than for independent ones. Too few groups give NaN.
    /// </summary>
    /// <param name="below">How many |z| are below 0.6745.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="designEffect">How many times the binomial variance the groups show.</param>
    /// <param name="groups">The number of groups.</param>
    public static double Chance(double below, long count, double designEffect, int groups)
    {
        // With a variance estimated from few groups the score follows Student's t. Wallace's (1959) formula converts it
        // to a normal deviate with the same p-value.
        double degrees = groups - 1;
        double score = SignScore(below, count);
        double tSquared = score * score / designEffect;
        double deviate =
            Math.Sqrt(degrees * Math.Log(1 + (tSquared / degrees))) * ((8 * degrees) + 1) / ((8 * degrees) + 3);
        return groups < MinGroups ? double.NaN : TwoSided(double.MinNumber(score, deviate));
    }

    /// <summary>
    /// Which widths differ from 1 by more than the tolerance, and are significant after the Benjamini-Hochberg
    /// correction.
    /// </summary>
    public bool[] AreWrong(IEnumerable<(double Width, double Chance)> widths)
    {
        double tolerance = Tolerance;
        double[] chances =
        [
            .. widths.Select(w => Math.Abs(w.Width - 1) > tolerance && !double.IsNaN(w.Chance) ? w.Chance : 1),
        ];
        double limit = chances
            .Order()
            .Where((chance, rank) => chance <= FalseDiscoveryRate * (rank + 1) / chances.Length)
            .LastOrDefault(-1);
        return [.. chances.Select(chance => chance <= limit)];
    }

    /// <summary>Sets the verdicts of the cells of one table.</summary>
    public void Judge(IReadOnlyList<ResidualStatistics> cells)
    {
        foreach (
            (ResidualStatistics cell, bool isWrong) in cells.Zip(
                AreWrong(cells.Select(cell => (cell.RobustWidth, cell.Chance)))
            )
        )
        {
            bool isClose =
                !double.IsNaN(cell.Chance)
                && Math.Abs(cell.RobustWidth - 1) + (2 * cell.RobustWidthUncertainty) <= 2 * Tolerance;
            cell.Verdict =
                isWrong ? (cell.RobustWidth > 1 ? CalibrationVerdict.ErrorsTooSmall : CalibrationVerdict.ErrorsTooLarge)
                : isClose ? CalibrationVerdict.Calibrated
                : CalibrationVerdict.TooLittleData;
        }
    }

    private static double SignScore(double below, long count) => Math.Abs((2 * below) - count) / Math.Sqrt(count);

    private static double TwoSided(double deviate) => 2 * Distributions.NormalCdf(-deviate);
}
