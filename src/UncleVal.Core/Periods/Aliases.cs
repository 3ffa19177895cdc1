namespace UncleVal.Periods;

/// <summary>The rhythms of observing from the Earth, and how they and simple ratios link two periods.</summary>
internal static class Aliases
{
    private const double Day = 1;
    private const double Month = 1 / 29.5306;
    private const double Year = 1 / 365.2422;

    /// <summary>Aliases are looked for up to so many cycles a day away.</summary>
    private const double Days = 3;

    /// <summary>And up to so many cycles a year away from those.</summary>
    private const double Seasons = 3.5;

    /// <summary>
    /// The frequencies at which faults of a survey repeat, with how far each spreads: the day and its harmonics, with
    /// the sidereal day and its yearly aliases; the Moon's synodic and sidereal months; the fortnight; and the year.
    /// </summary>
    public static (string Name, double Frequency, double Spread)[] Rhythms { get; } =
    [
        ("day", Day, 2.5 * Year),
        ("day", 2 * Day, 3.5 * Year),
        ("day", 3 * Day, 4.5 * Year),
        ("day", Day - Month, 1.5 * Year),
        ("day", Day + Month, 1.5 * Year),
        ("month", Month, 1.2 * Year),
        ("month", 2 * Month, 1.2 * Year),
        ("year", Year, 0.1 * Year),
    ];

    /// <summary>How another frequency follows from the chosen one, in words.</summary>
    public static string Relation(double chosen, double other, double span)
    {
        bool Matches(double frequency) => Math.Abs(Math.Abs(frequency) - other) * span < 0.5;

        (string Name, double Ratio)[] multiples =
        [
            ("half", 2),
            ("double", 0.5),
            ("third", 3),
            ("triple", 1 / 3.0),
            ("quarter", 4),
            ("quadruple", 0.25),
        ];
        foreach ((string name, double ratio) in multiples)
        {
            if (Matches(chosen * ratio))
                return name;
        }

        if (Matches(chosen + Month) || Matches(chosen - Month))
            return "month alias";

        // A binary's aliases are those of its second harmonic. The seasons split each alias into several.
        (double Chosen, double Other)[] harmonics = [(1, 1), (2, 2), (2, 1), (1, 2)];
        foreach ((double ofChosen, double ofOther) in harmonics)
        {
            foreach (int sign in (int[])[-1, 1])
            {
                double offset = (chosen * ofChosen) + (sign * other * ofOther);
                double days = Math.Round(offset / Day);
                if (Math.Abs(offset - (days * Day)) > Math.Max(Seasons * Year, 0.5 / span) || Math.Abs(days) > Days)
                    continue;
                if (days != 0 || span * Year > 1)
                    return days == 0 ? "year alias" : "day alias";
            }
        }
        return "unrelated";
    }
}
