namespace UncleVal.Statistics;

/// <summary>The textbook test of whether a light curve is constant, at p = 0.001.</summary>
internal static class ChiSquaredTest
{
    private const double FalseAlarmRate = 0.001;

    /// <summary>The standard normal deviate that is exceeded with p = 0.001.</summary>
    private const double NormalLimit = 3.090232306167813;

    /// <summary>From this many degrees of freedom on, Wilson and Hilferty's formula gives p to within 1%.</summary>
    private const int ApproximatedFrom = 256;

    /// <summary>
    /// By degrees of freedom, and 0 until it is first needed. Threads that race write the same value.
    /// </summary>
    private static readonly double[] Limits = new double[ApproximatedFrom];

    /// <summary>Whether Gaussian noise gives so large a χ² less than once in a thousand times.</summary>
    public static bool LooksVariable(double chiSquared, int degreesOfFreedom) => chiSquared > Limit(degreesOfFreedom);

    public static double Limit(int degreesOfFreedom)
    {
        if (degreesOfFreedom >= ApproximatedFrom)
            return WilsonHilferty(degreesOfFreedom);
        if (Limits[degreesOfFreedom] == 0)
            Limits[degreesOfFreedom] = Bisect(degreesOfFreedom);
        return Limits[degreesOfFreedom];
    }

    private static double WilsonHilferty(int degreesOfFreedom)
    {
        double variance = 2 / (9.0 * degreesOfFreedom);
        return degreesOfFreedom * Math.Pow(1 - variance + (NormalLimit * Math.Sqrt(variance)), 3);
    }

    private static double Bisect(int degreesOfFreedom)
    {
        double low = degreesOfFreedom;
        double high = 2 * WilsonHilferty(degreesOfFreedom);
        while (high - low > 1e-9 * high)
        {
            double middle = (low + high) / 2;
            if (Distributions.ChiSquaredCdf(middle, degreesOfFreedom) < 1 - FalseAlarmRate)
                low = middle;
            else
                high = middle;
        }
        return high;
    }
}
