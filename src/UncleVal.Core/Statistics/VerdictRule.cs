namespace UncleVal.Statistics;

/// <summary>Judges the robust widths of a table of cells, so that a correct catalog has a cell called wrong less than once in 100.</summary>
/// <param name="Tolerance">The departure of a width from 1 that does not matter.</param>
/// <param name="Cells">How many widths are judged together.</param>
internal readonly record struct VerdictRule(double Tolerance, int Cells)
{
    private const double FalseAlarmRate = 0.01;
    private const int FewestGroups = 3;

    /// <param name="width">The robust width.</param>
    /// <param name="widthError">Its standard error.</param>
    /// <param name="signScore">
    /// With right errors half of |z| lie below 0.6745. This is the surplus, in binomial standard deviations: a sign test,
    /// which holds for tails of any shape.
    /// </param>
    /// <param name="designEffect">How many times the binomial variance the groups of objects show.</param>
    /// <param name="groups">The number of those groups.</param>
    public CalibrationVerdict Judge(double width, double widthError, double signScore, double designEffect, int groups)
    {
        if (groups < FewestGroups)
            return CalibrationVerdict.TooLittleData;

        // A variance from few groups makes the score Student's t. Wallace's (1959) formula gives the equally rare normal deviate.
        double degrees = groups - 1, tSquared = signScore * signScore / designEffect;
        double deviate = Math.Sqrt(degrees * Math.Log(1 + (tSquared / degrees))) * ((8 * degrees) + 1) / ((8 * degrees) + 3);
        double chance = 2 * Distributions.NormalCdf(-Math.Min(Math.Abs(signScore), tSquared > 0 ? Math.Min(deviate, 40) : 0));
        double miss = Math.Abs(width - 1);
        if (miss > Tolerance && chance * Cells < FalseAlarmRate)
            return width > 1 ? CalibrationVerdict.ErrorsTooSmall : CalibrationVerdict.ErrorsTooLarge;
        return miss + (2 * widthError) <= 2 * Tolerance ? CalibrationVerdict.Calibrated : CalibrationVerdict.TooLittleData;
    }
}
