using System.Globalization;
using UncleVal.Formats.Rows;
using UncleVal.Storage;
using UncleVal.Tables;

namespace UncleVal.Formats.Text;

/// <summary>Values as text formats spell them. Every method takes trimmed text and ignores the culture.</summary>
internal static class TextCells
{
    private const int MaxNumberLength = 400;
    private const char MinusSign = '\u2212';

    /// <summary>The spellings of "no value" in a column of numbers or flags.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text is "" or "--" or "-" or "?" or "\\N" or "<NA>" or "#N/A"
        || Is(text, "na")
        || Is(text, "n/a")
        || Is(text, "null")
        || Is(text, "none");

    public static bool IsNaN(ReadOnlySpan<char> text) => Is(text, "nan") || Is(text, "-nan") || Is(text, "+nan");

    public static bool? Flag(ReadOnlySpan<char> text)
    {
        if (text is "1" or "t" or "T" || Is(text, "true"))
            return true;
        if (text is "0" or "f" or "F" || Is(text, "false"))
            return false;
        return null;
    }

    public static bool TryInteger(ReadOnlySpan<char> text, out long value) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out value)
        || (text is [MinusSign, ..] && TryInteger($"-{text[1..]}", out value));

    /// <summary>
    /// Parses a real number. A comma counts as the decimal mark only where the caller has found it to be one.
    /// </summary>
    public static bool TryReal(ReadOnlySpan<char> text, out double value, bool decimalComma = false)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return true;
        if (text.Length > MaxNumberLength)
            return false;
        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, MinusSign, '-');
        if (decimalComma)
            plain.Replace(',', '.');
        if (!Is(plain is ['+' or '-', ..] ? plain[1..] : plain, "inf"))
            return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return true;
    }

    /// <summary>
    /// Adds a number, a flag or a null to a column that is not text. False when the text is none of these.
    /// </summary>
    public static bool TryAdd(this ColumnBuilder builder, ReadOnlySpan<char> text, bool decimalComma = false)
    {
        if (builder.Kind == ValueKind.Integer && TryInteger(text, out long integer))
            builder.AddInteger(integer);
        else if (builder.Kind is ValueKind.Float32 or ValueKind.Float64 && TryReal(text, out double real, decimalComma))
            builder.AddReal(real);
        else if (builder.Kind == ValueKind.Flag && Flag(text) is { } flag)
            builder.AddFlag(flag);
        else if (IsMissing(text) || IsNaN(text))
            builder.AddNull();
        else
            return false;
        return true;
    }

    /// <summary>The error for a cell that is not of its column's type.</summary>
    public static InvalidDataException Mismatch(this ColumnBuilder builder, ReadOnlySpan<char> text, long row)
    {
        string expected = builder.Kind switch
        {
            ValueKind.Flag => "a flag",
            ValueKind.Float32 or ValueKind.Float64 => "a number",
            _ => "an integer",
        };
        string hint =
            builder.Kind == ValueKind.Integer && text.ContainsAny('e', 'E') && TryReal(text, out _)
                ? "It has been rounded, as a spreadsheet does to long ids: export the table again from its source."
                : "Correct the value or the column's type.";
        return new InvalidDataException(
            string.Create(
                CultureInfo.InvariantCulture,
                $"column '{builder.Column.Name}' holds {ParseErrors.Quote(text)} in data row {row}, which is not "
                    + $"{expected}. {hint}"
            )
        );
    }

    private static bool Is(ReadOnlySpan<char> text, string word) =>
        text.Equals(word, StringComparison.OrdinalIgnoreCase);
}
