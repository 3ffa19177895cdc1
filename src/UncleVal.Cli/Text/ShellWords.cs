namespace UncleVal.Cli.Text;

/// <summary>Writes the words of a command that the user may paste into a shell.</summary>
internal static class ShellWords
{
    private const string PlainPunctuation = "_-+=.,/:@";

    public static string Quote(string word)
    {
        if (word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || PlainPunctuation.Contains(letter)))
            return word;
        return OperatingSystem.IsWindows()
            ? $"\"{word}\""
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
