using System.Globalization;
using System.Text;
using System.Text.Json;

namespace UncleVal.Evaluation;

/// <summary>
/// How names and numbers are shown, the same in every culture. A figure that cannot be computed is a dash.
/// </summary>
internal static class Labels
{
    /// <summary>A catalog's text without the characters that would steer a terminal or break XML.</summary>
    public static string Printable(string text) =>
        text.Length == 0
            ? "(unnamed)"
            : string.Concat(
                text.EnumerateRunes()
                    .Select(rune =>
                        Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune
                    )
            );

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Fixed(double value, int decimals = 3) =>
        Math.Abs(value) < 1000
            ? (Math.Round(value, decimals) + 0.0).ToString("F" + decimals, CultureInfo.InvariantCulture)
            : Significant(value);

    public static string Significant(double value) =>
        !double.IsFinite(value)
            ? "-"
            : value.ToString(
                Math.Abs(value) switch
                {
                    0 => "0",
                    >= 1e5 or < 1e-3 => "0.0e0",
                    >= 100 => "0",
                    _ => "G3",
                },
                CultureInfo.InvariantCulture
            );

    public static string WithError(double value, double error, int decimals = 3) =>
        Fixed(value, decimals) + (double.IsNaN(error) ? "" : " ± " + Fixed(error, decimals));

    public static string Width(ResidualStatistics statistics) =>
        WithError(statistics.RobustWidth, statistics.RobustWidthUncertainty);

    public static string Percent(double share) => Significant(100 * share) + "%";

    /// <summary>A share of light curves, to a tenth of a percent.</summary>
    public static string Share(double share) => double.IsNaN(share) ? "-" : Fixed(100 * share, 1) + "%";

    /// <summary>A gain with its sign and standard error.</summary>
    public static string Gain(double? gain, double? error, int decimals = 3)
    {
        string text = WithError(gain ?? double.NaN, error ?? double.NaN, decimals);
        return gain >= 0 ? "+" + text : text;
    }

    /// <summary>A cell's robust width under the reported errors and, after the separator, the corrected ones.</summary>
    public static string Widths(CalibrationCell cell, string separator) =>
        string.Join(separator, cell.Sides.Select(side => Fixed(side.RobustWidth, 2)))
        + (cell.Judged.RobustWidthUncertainty is > 0 and double error ? $" ± {Fixed(error, 2)}" : "");

    public static string Of(DataSplit split) => split == DataSplit.All ? "all splits" : $"the {Words(split)} split";

    /// <summary>A member's name as words: ErrorsTooSmall is "errors too small".</summary>
    public static string Words(Enum value) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()).Replace('-', ' ');

    /// <summary>A mark that carries the verdict without colour.</summary>
    public static string Mark(CalibrationVerdict verdict) =>
        verdict switch
        {
            CalibrationVerdict.Calibrated => " ",
            CalibrationVerdict.TooLittleData => "?",
            _ => "!",
        };
}
