namespace UncleVal.Tables;

/// <summary>Stored times as Modified Julian Dates.</summary>
internal static class Times
{
    private const double UnixEpoch = 40587;
    private const double JulianDateOffset = 2400000.5;

    public static double FromUnixDays(double days) => UnixEpoch + days;

    /// <summary>
    /// Converts timestamps and Julian Dates. Anything else is returned as it is, in <paramref name="stored"/> itself.
    /// </summary>
    public static double[] ToMjd(double[] stored, int count, string? unit, ref double[] buffer)
    {
        double ticksPerDay = unit switch
        {
            "unix ms" => 86_400e3,
            "unix us" => 86_400e6,
            "unix ns" => 86_400e9,
            _ => 0,
        };
        int first = 0;
        while (first < count && double.IsNaN(stored[first]))
            first++;
        if (first == count || (ticksPerDay == 0 && stored[first] is not (> JulianDateOffset and < 2_500_000)))
            return stored;

        double[] dates = Buffers.Reserve(ref buffer, count);
        for (int i = 0; i < count; i++)
            dates[i] = ticksPerDay > 0 ? FromUnixDays(stored[i] / ticksPerDay) : stored[i] - JulianDateOffset;
        return dates;
    }
}
