using UncleVal.Statistics;

namespace UncleVal.Periods;

/// <summary>Marks the periods near a day, a month or a year that too many of a catalog's objects have.</summary>
internal static class SharedRhythms
{
    /// <summary>Two stars may share a period by chance.</summary>
    private const int FewestObjects = 3;

    /// <summary>
    /// A crowd is this many times as dense as the periods within a factor of <see cref="Around"/> of it.
    /// </summary>
    private const double Crowding = 3;

    private const double Around = 1.5;

    public static void Mark(ObjectPeriod[] rows)
    {
        double span = Median.Of([.. rows.Where(row => row.Reason.Length == 0).Select(row => (float)row.SpanDays)]);
        foreach ((string name, double frequency, double spread) in Aliases.Rhythms)
        {
            // A rhythm is one peak's width uncertain, and is of no account where that is a large part of it.
            double reach = spread + (0.5 / span);
            if (reach > frequency / 2)
                continue;

            // A fault that repeats once a day may be taken for a binary's two minima in two.
            IEnumerable<double> Frequencies(ObjectPeriod row) =>
                Shape.HasTwoMinima(row.Shape) ? [1 / row.Period, 2 / row.Period] : [1 / row.Period];
            bool IsNear(double own) => Math.Abs(own - frequency) <= reach;

            int[] near = [.. Enumerable.Range(0, rows.Length).Where(i => Frequencies(rows[i]).Any(IsNear))];
            int around = rows.SelectMany(Frequencies)
                .Count(own => own > frequency / Around && own < frequency * Around && !IsNear(own));
            double expected = around * 2 * reach / Math.Max((frequency * (Around - (1 / Around))) - (2 * reach), reach);
            if (near.Length < Math.Max(FewestObjects, Crowding * expected))
                continue;
            foreach (int i in near)
                rows[i] = rows[i] with { SharedRhythm = name };
        }
    }
}
