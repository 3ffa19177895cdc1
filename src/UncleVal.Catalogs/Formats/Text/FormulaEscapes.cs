using System.Text.RegularExpressions;

namespace UncleVal.Formats.Text;

/// <summary>The apostrophe with which CSV output keeps a spreadsheet from running text as a formula.</summary>
internal static partial class FormulaEscapes
{
    /// <summary>
    /// A text that only looks escaped gets an apostrophe too, so that <see cref="Remove"/> gives every text back.
    /// </summary>
    public static string Add(string text) => NeedsEscape(text) ? "'" + text : text;

    public static ReadOnlySpan<char> Remove(ReadOnlySpan<char> text) =>
        text is ['\'', ..] && NeedsEscape(text) ? text[1..] : text;

    private static bool NeedsEscape(ReadOnlySpan<char> text) =>
        text.Length > 0 && !char.IsLetterOrDigit(text[0]) && Formula().IsMatch(text.TrimStart('\''));

    /// <summary>
    /// Text that a spreadsheet would run as a formula. What only begins with a sign is left alone when it can name no
    /// function or cell and compute nothing: a number, or a declination such as -28:06:36 or -28d06m36s.
    /// </summary>
    [GeneratedRegex(
        @"^(?:[\t\r]|\s*(?:[=@]|[+-](?!(?:-*|inf|Infinity|[0-9.][0-9.,: ]*(?:[eE][+-]?[0-9]+)?"
            + @"|[0-9]+[d°][0-9.m' ]*[s""]?)\z)))"
    )]
    private static partial Regex Formula();
}
