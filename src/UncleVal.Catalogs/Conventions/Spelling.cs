namespace UncleVal.Conventions;

/// <summary>Finds what a mistyped name may have meant.</summary>
internal static class Spelling
{
    /// <summary>A suggestion may differ by one typo in this many letters.</summary>
    private const int LettersPerTypo = 3;

    /// <summary>The sentence "Did you mean 'x'? " with its trailing space, or nothing when no name is close.</summary>
    public static string Suggestion(string typed, IEnumerable<string> names)
    {
        string wanted = typed.ToLowerInvariant();
        int bestDistance = Math.Max(1, wanted.Length / LettersPerTypo) + 1;
        string? closest = null;
        foreach (string name in names.Where(name => Math.Abs(name.Length - wanted.Length) < bestDistance))
        {
            int distance = EditDistance(wanted, name.ToLowerInvariant());
            if (distance < bestDistance && distance < Math.Max(wanted.Length, name.Length))
            {
                bestDistance = distance;
                closest = name;
            }
        }
        return closest is null ? "" : $"Did you mean '{closest}'? ";
    }

    /// <summary>One spelling for all of "V0339 Del", "v339 del" and "V339_DEL".</summary>
    public static string OfStar(string name)
    {
        string plain = string.Join(
            ' ',
            name.ToUpperInvariant().Split([' ', '_'], StringSplitOptions.RemoveEmptyEntries)
        );
        return plain.StartsWith("V0", StringComparison.Ordinal) ? "V" + plain[1..].TrimStart('0') : plain;
    }

    /// <summary>
    /// The number of insertions, deletions, substitutions and swaps of neighbours that turn one word into another.
    /// </summary>
    private static int EditDistance(string a, string b)
    {
        int[] beforeLast = [];
        int[] last = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int[] row = new int[b.Length + 1];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int changed = last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                row[j] = Math.Min(changed, Math.Min(last[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], beforeLast[j - 2] + 1);
            }
            beforeLast = last;
            last = row;
        }
        return last[b.Length];
    }
}
