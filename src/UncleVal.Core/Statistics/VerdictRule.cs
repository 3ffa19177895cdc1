namespace UncleVal.Statistics;

/// <summary>Judges the robust widths of a table of cells, so that a correct catalog has a cell called wrong less than once in 100.</summary>
/// <param name="Tolerance">The departure of a width from 1 that does not matter.</param>
/// <param name="Cells">How many widths are judged together.</param>
internal readonly record struct VerdictRule(double Tolerance, int Cells)
{
    private const double FalseAlarmRate = 0.01;
    private const int FewestGroups = 3;

    /// <summary>
    /// With right errors half of |z| lie below 0.6745. This is the surplus, in binomial standard deviations: a sign test,
    /// which holds for tails of any shape.
    /// </summary>
    public static double SignScore(double below, long count) => ((2 * below) - count) / Math.Sqrt(count);

    /// <summary>Whether a width is off by more than the tolerance, and by more than chance, given its score as a normal deviate.</summary>
    public bool IsWrong(double width, double deviate) =>
        Math.Abs(width - 1) > Tolerance && 2 * Distributions.NormalCdf(-Math.Abs(deviate)) * Cells < FalseAlarmRate;

    /// <param name="width">The robust width.</param>
    /// <param name="widthError">Its standard error.</param>
    /// <param name="signScore">Its <see cref="SignScore"/>.</param>
    /// <param name="designEffect">How many times the binomial variance the groups of objects show.</param>
    /// <param name="groups">The number of those groups.</param>
    public CalibrationVerdict Judge(double width, double widthError, double signScore, double designEffect, int groups)
    {
        if (groups < FewestGroups)
            return CalibrationVerdict.TooLittleData;

        // A variance from few groups makes the score Student's t. Wallace's (1959) formula gives the equally rare normal deviate.
        double degrees = groups - 1, tSquared = signScore * signScore / designEffect;
        double deviate = Math.Sqrt(degrees * Math.Log(1 + (tSquared / degrees))) * ((8 * degrees) + 1) / ((8 * degrees) + 3);
        if (IsWrong(width, double.MinNumber(Math.Abs(signScore), deviate)))
            return width > 1 ? CalibrationVerdict.ErrorsTooSmall : CalibrationVerdict.ErrorsTooLarge;
        return Math.Abs(width - 1) + (2 * widthError) <= 2 * Tolerance ? CalibrationVerdict.Calibrated : CalibrationVerdict.TooLittleData;
    }
}
