using System.Globalization;
using UncleVal.Formats.Text;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// Limits written among numbers, such as "&gt;18.2". They make the column text, so a copy keeps them as they are.
/// </summary>
internal static class UpperLimits
{
    public static bool IsLimit(string cell) =>
        cell.AsSpan().Trim() is ['>' or '<' or '≥' or '≤', .. var bound]
        && TextCells.TryReal(bound.TrimStart('=').Trim(), out _, decimalComma: true);

    /// <summary>The column with blanks for its limits, so that the rest can be read as numbers.</summary>
    public static ColumnData Blanked(ColumnData data)
    {
        if (data is not TextData text)
            return data;
        bool hasDecimalCommas = text.Dictionary.Any(IsLimit) && !text.Dictionary.Any(cell => cell.Contains('.'));
        return text.With(cell => AsNumber(cell, hasDecimalCommas));
    }

    private static string AsNumber(string cell, bool hasDecimalCommas)
    {
        if (IsLimit(cell) || TextCells.IsMissing(cell.AsSpan().Trim()))
            return "";
        return TextCells.TryReal(cell.AsSpan().Trim(), out double number, hasDecimalCommas)
            ? number.ToString(CultureInfo.InvariantCulture)
            : cell;
    }
}
