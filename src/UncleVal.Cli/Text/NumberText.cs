namespace UncleVal.Cli.Text;

/// <summary>Writes numbers with no more digits than are known, and lists as a sentence has them.</summary>
internal static class NumberText
{
    /// <summary>A value with some significant digits, and no exponent for the sizes that occur.</summary>
    public static string Significant(double value, int digits)
    {
        if (Math.Abs(value) is not (>= 1e-6 and < 1e9))
            return value == 0 ? "0" : value.ToString("G" + digits, null);
        int decimals = DecimalsOf(value, digits);
        double step = Math.Pow(10, -decimals);
        double rounded = Math.Round(value / step) * step;
        return rounded.ToString("N" + Math.Max(0, DecimalsOf(rounded, digits)), null);
    }

    /// <summary>
    /// Such as "1.23 ± 0.04". Both end at the uncertainty's first digit, or at its second if that is a 1.
    /// </summary>
    public static string WithUncertainty(double value, double uncertainty)
    {
        const int MaxDecimals = 4;
        if (!(uncertainty > 0 && double.IsFinite(uncertainty)))
            return Significant(value, digits: 3);

        // Halving takes a first digit of 1 to the next decimal place.
        string format = "F" + Math.Clamp(DecimalsOf(uncertainty / 2, digits: 1), 0, MaxDecimals);
        return $"{value.ToString(format, null)} ± {uncertainty.ToString(format, null)}";
    }

    /// <summary>A factor on the errors, to about a per cent where it is near 1.</summary>
    public static string Factor(double value) => Significant(value, digits: value is >= 1 and < 2 ? 3 : 2);

    public static string Percent(double share) => $"{100 * share:F0}%";

    /// <summary>Such as "g, r and i".</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }

    private static int DecimalsOf(double value, int digits) =>
        digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-9);
}
