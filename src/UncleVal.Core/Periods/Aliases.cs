namespace UncleVal.Periods;

/// <summary>The rhythms of observing from the Earth, and how they and simple ratios link two periods.</summary>
internal static class Aliases
{
    private const double Day = 1;
    private const double Month = 1 / 29.5306;
    private const double Year = 1 / 365.2422;

    /// <summary>How another frequency follows from the chosen one, in words.</summary>
    public static string Relation(double chosen, double other, double span)
    {
        bool Matches(double frequency) => Math.Abs(Math.Abs(frequency) - other) * span < 0.5;

        (string Name, double Ratio)[] multiples = [("half", 2), ("double", 0.5), ("third", 3), ("triple", 1 / 3.0)];
        foreach ((string name, double ratio) in multiples)
        {
            if (Matches(chosen * ratio))
                return name;
        }

        // A binary's aliases are those of its second harmonic. A sidereal day's frequency is a day's plus a year's.
        (double Chosen, double Other)[] harmonics = [(1, 1), (2, 2), (2, 1), (1, 2)];
        foreach ((double ofChosen, double ofOther) in harmonics)
        {
            foreach (int days in (int[])[0, 1, -1, 2, -2, 3, -3])
            {
                for (int years = -3; years <= 3; years++)
                {
                    if (Matches(((chosen * ofChosen) + (days * Day) + (years * Year)) / ofOther))
                        return days == 0 ? "year alias" : "day alias";
                }
            }
        }
        return Matches(chosen + Month) || Matches(chosen - Month) ? "month alias" : "unrelated";
    }
}
