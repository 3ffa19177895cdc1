using System.Text.RegularExpressions;

namespace UncleVal.Cli.Text;

/// <summary>
/// Makes text from a file or a server safe to print: a terminal would obey its control characters. Each is written as
/// JSON would write it, so JSON that passes through here keeps its meaning.
/// </summary>
internal static partial class ControlCharacters
{
    /// <summary>The text as one line.</summary>
    public static string Escape(string text) => Control().Replace(text, found => $"\\u{(int)found.Value[0]:x4}");

    /// <summary>The text with its line breaks kept.</summary>
    public static string EscapeEachLine(string text)
    {
        string[] lines = text.Split([Environment.NewLine, "\n"], StringSplitOptions.None);
        return string.Join(Environment.NewLine, lines.Select(Escape));
    }

    /// <summary>The C0 and C1 controls, and Unicode's marks that end a line or reverse the order of text.</summary>
    [GeneratedRegex(@"[\p{Cc}\u2028-\u202E\u2066-\u2069]")]
    private static partial Regex Control();
}
