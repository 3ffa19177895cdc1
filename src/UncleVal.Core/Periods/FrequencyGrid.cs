using System.Globalization;

namespace UncleVal.Periods;

/// <summary>The periods to search, in days. Null leaves a limit to each curve's sampling.</summary>
internal readonly record struct PeriodRange(double? Shortest, double? Longest)
{
    public static PeriodRange Default => default;
}

/// <summary>The frequencies 0, step, 2·step, … of one curve's scan, in cycles a day.</summary>
/// <param name="Step">Their spacing.</param>
/// <param name="Lowest">The lowest that may be the answer.</param>
/// <param name="Highest">The highest that may be the answer.</param>
internal readonly record struct FrequencyGrid(double Step, double Lowest, double Highest)
{
    /// <summary>The most frequencies in a scan: 114 years of data at periods down to an hour.</summary>
    public const int MaxCount = 5_000_000;

    /// <summary>With fewer measurements than this beyond one a band, some period fits them whatever they are.</summary>
    public const int FewestMeasurements = 10;

    /// <summary>The frequencies across one peak.</summary>
    private const int Oversampling = 5;

    /// <summary>
    /// An hour's period, which takes in nearly all pulsators and binaries, and the sides of eclipses.
    /// </summary>
    private const double UsualHighest = 24;

    /// <summary>
    /// A short, dense curve is searched up to so many cycles over its span, if its cadence resolves them.
    /// </summary>
    private const double DenseCycles = 2000;

    /// <summary>Nothing is seen to repeat in fewer cycles than this.</summary>
    private const double FewestCycles = 2;

    /// <summary>The scan reaches this many harmonics of the highest frequency, which eclipses need.</summary>
    private const int Harmonics = 16;

    /// <summary>How many frequencies are scanned.</summary>
    public int Count => (int)Math.Min(Needed, MaxCount);

    private double Needed => (Math.Max(Highest, Math.Min(UsualHighest, Harmonics * Highest)) / Step) + 3;

    /// <summary>The grid for a curve, or the reason why it can have no period.</summary>
    public static (FrequencyGrid Grid, string? Refusal) For(ScaledCurve curve, PeriodRange range)
    {
        int needed = FewestMeasurements + Math.Max(1, curve.Scales.Length);
        if (curve.Count < needed)
            return (default, Text($"too few measurements: {curve.Count} usable, and {needed} are needed"));

        double highest =
            1 / range.Shortest ?? Math.Max(UsualHighest, Math.Min(curve.Nyquist, DenseCycles / curve.Span));
        double lowest = range.Longest is { } longest
            ? Math.Max(1 / longest, 1 / curve.Span)
            : FewestCycles / curve.Span;
        var grid = new FrequencyGrid(1 / (Oversampling * curve.Span), lowest, highest);
        if (!(lowest < highest))
            return (grid, Text($"too short: {curve.Span:G3} days hold too few cycles of any period searched"));
        if (curve.ScanValues.All(value => value == curve.ScanValues[0]))
            return (grid, "no variation: the values in each band are all equal");
        return (grid, grid.Needed > MaxCount ? grid.TooLarge(curve) : null);
    }

    /// <summary>Whether a reason for having no period is that the grid would pass <see cref="MaxCount"/>.</summary>
    public static bool IsTooLarge(string? refusal) =>
        refusal?.StartsWith("grid too large", StringComparison.Ordinal) is true;

    public bool Allows(double frequency) => frequency >= Lowest && frequency <= Highest;

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private string TooLarge(ScaledCurve curve) =>
        Text($"grid too large: times from MJD {curve.Mjd[0]:F1} to {curve.Mjd[^1]:F1} and periods down to ")
        + Text($"{1 / Highest:G3} days need {Needed:F0} frequencies, and the limit is {MaxCount}. ")
        + "Look for a wrong date, or raise the shortest period";
}
