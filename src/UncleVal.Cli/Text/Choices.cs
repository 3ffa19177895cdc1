using System.CommandLine;
using System.CommandLine.Completions;

namespace UncleVal.Cli.Text;

/// <summary>The words that an option takes, and the one that a mistyped word was meant to be.</summary>
internal static class Choices
{
    /// <summary>
    /// The option's listed values, or else the literal words of its placeholder: "none" in "N|none".
    /// </summary>
    public static string[] Of(Option option)
    {
        if (!TakesValue(option))
            return [];
        string[] listed = [.. option.GetCompletions(CompletionContext.Empty).Select(item => item.Label)];
        if (listed.Length > 0)
            return [.. listed.Select(word => word.ToLowerInvariant()).Distinct()];
        string[] placeholders = option.HelpName?.Split('|') ?? [];
        return [.. placeholders.Where(word => word.All(letter => char.IsAsciiLetterLower(letter) || letter == '-'))];
    }

    public static bool TakesValue(Option option) =>
        option.Arity.MaximumNumberOfValues > 0 && option.ValueType != typeof(bool);

    /// <summary>A question that offers the nearest choice, after a space; or nothing when none is near.</summary>
    public static string DidYouMean(string word, IEnumerable<string> choices)
    {
        string typed = Plain(word);
        string? nearest = choices
            .Where(choice => IsNear(typed, Plain(choice)))
            .MinBy(choice => EditDistance(typed, Plain(choice)));
        return nearest is null || nearest == word ? "" : $" Did you mean '{nearest}'?";
    }

    private static string Plain(string word) => word.TrimStart('-').ToLowerInvariant();

    /// <summary>One begins with the other, as --output does with --out, or at most a third of it is mistyped.</summary>
    private static bool IsNear(string typed, string choice) =>
        (typed.Length > 0 && choice.StartsWith(typed, StringComparison.Ordinal))
        || typed.StartsWith(choice, StringComparison.Ordinal)
        || EditDistance(typed, choice) <= Math.Max(typed.Length, choice.Length) / 3;

    /// <summary>The fewest letters to insert, delete, replace or swap with a neighbour.</summary>
    private static int EditDistance(string a, string b)
    {
        // edits[i][j] is the distance between the first i letters of a and the first j of b.
        int[][] edits = new int[a.Length + 1][];
        edits[0] = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            edits[i] = new int[b.Length + 1];
            edits[i][0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int replacing = edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                int insertingOrDeleting = Math.Min(edits[i - 1][j], edits[i][j - 1]) + 1;
                edits[i][j] = Math.Min(replacing, insertingOrDeleting);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i][j] = Math.Min(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
        return edits[a.Length][b.Length];
    }
}
