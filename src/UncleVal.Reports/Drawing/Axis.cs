using System.Globalization;

namespace UncleVal.Drawing;

/// <summary>A labelled range of values, linear or logarithmic.</summary>
internal sealed record Axis(string Label, double Min, double Max, bool IsLog = false)
{
    private static readonly double[][] LogSteps =
    [
        [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9],
        [1, 1.5, 2, 3, 5, 7],
        [1, 2, 5],
        [1, 3],
        [1],
    ];

    /// <summary>Ticks with texts of their own, in place of round numbers.</summary>
    public IReadOnlyList<(double Value, string Text)>? Names { get; init; }

    /// <summary>Whether values fall along it, as magnitudes do upwards. Only a linear axis may be reversed.</summary>
    public bool IsReversed { get; init; }

    /// <summary>An axis that holds all the values that it can show, with a margin.</summary>
    public static Axis Around(string label, IEnumerable<double> values, bool isLog = false)
    {
        double[] places =
        [
            .. values.Select(value => isLog ? Math.Log10(value) : value).Where(double.IsFinite).DefaultIfEmpty(),
        ];
        double margin =
            places.Max() > places.Min() ? 0.06 * (places.Max() - places.Min())
            : isLog ? 0.1
            : 0.5;
        double low = places.Min() - margin;
        double high = places.Max() + margin;
        return isLog ? new Axis(label, Math.Pow(10, low), Math.Pow(10, high), isLog) : new Axis(label, low, high);
    }

    /// <summary>
    /// Where a value lies, from 0 at one end to 1 at the other. Far-off values are brought near, so that they draw
    /// safely.
    /// </summary>
    public double Place(double value)
    {
        double place = IsLog ? Math.Log(Math.Max(value, 0) / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);
        return Math.Clamp(IsReversed ? 1 - place : place, -2, 3);
    }

    /// <summary>Round values to label, as closely spaced as the maximum number of ticks allows.</summary>
    public IReadOnlyList<(double Value, string Text)> Ticks(int maxTicks) =>
        Names
        ??
        [
            .. (IsLog && Max / Min > 2.5 ? LogTicks(maxTicks) : LinearTicks(maxTicks)).Select(value =>
                (value, Format(value))
            ),
        ];

    private static string Format(double value)
    {
        if (value == 0 || Math.Abs(value) is >= 0.99e-3 and < 1e7)
            return (value + 0.0).ToString("0.########", CultureInfo.InvariantCulture);
        return value.ToString("0.###e0", CultureInfo.InvariantCulture);
    }

    private double[] LinearTicks(int maxTicks)
    {
        double minStep = (Max - Min) / maxTicks;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(minStep)));
        int[] roundFactors = [1, 2, 5];
        double step = decade * roundFactors.FirstOrDefault(factor => minStep <= factor * decade, 10);
        double first = Math.Ceiling(Min / step);
        return [.. Enumerable.Range(0, maxTicks + 1).Select(i => (first + i) * step).Where(value => value <= Max)];
    }

    private double[] LogTicks(int maxTicks)
    {
        int first = (int)Math.Floor(Math.Log10(Min));
        int count = (int)Math.Ceiling(Math.Log10(Max)) - first + 1;
        double[] ticks = [];
        foreach (double[] steps in LogSteps)
        {
            ticks =
            [
                .. Enumerable
                    .Range(first, count)
                    .SelectMany(d => steps.Select(s => s * Math.Pow(10, d)))
                    .Where(v => v >= Min && v <= Max),
            ];
            if (
                ticks.Length <= maxTicks
                && ticks.Zip(ticks.Skip(1)).All(pair => Place(pair.Second) - Place(pair.First) >= 0.6 / maxTicks)
            )
            {
                return ticks;
            }
        }
        return [.. ticks.Where(tick => Math.Round(Math.Log10(tick)) % ((ticks.Length / maxTicks) + 1) == 0)];
    }
}
