namespace UncleVal.Noise;

/// <summary>Tells a light curve's nights apart, wherever on Earth it was measured.</summary>
internal static class Nights
{
    private const int HoursPerDay = 24;

    /// <summary>
    /// Gives the measurements of one night one number, which grows by 1 a day. A measurement without a time gets a
    /// number of its own.
    /// </summary>
    /// <param name="times">Modified Julian Dates.</param>
    /// <param name="numbers">Receives the numbers.</param>
    public static void Number(ReadOnlySpan<double> times, Span<int> numbers)
    {
        double noon = NoonOf(times);
        for (int i = 0; i < times.Length; i++)
            numbers[i] = double.IsFinite(times[i]) ? (int)Math.Floor(times[i] - noon) : int.MinValue + i;
    }

    /// <summary>
    /// The fraction of a day at the middle of the longest stretch of hours in which the star is never measured. Where
    /// there is none, as in space, it is Greenwich's noon.
    /// </summary>
    private static double NoonOf(ReadOnlySpan<double> times)
    {
        Span<bool> isObserved = stackalloc bool[HoursPerDay];
        foreach (double time in times)
        {
            if (double.IsFinite(time))
                isObserved[(int)((time - Math.Floor(time)) * HoursPerDay) % HoursPerDay] = true;
        }

        double noon = 0.5;
        int longest = 0;
        int run = 0;

        // Going round twice finds a stretch that spans midnight at Greenwich.
        for (int hour = 0; hour < 2 * HoursPerDay; hour++)
        {
            run = isObserved[hour % HoursPerDay] ? 0 : run + 1;
            if (run <= longest)
                continue;
            longest = run;
            noon = (hour + 1 - (run / 2.0)) / HoursPerDay % 1;
        }
        return noon;
    }
}
