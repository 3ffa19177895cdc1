using System.Text.Json;

namespace UncleVal.Cli.Text;

/// <summary>Enum members as the command line spells them.</summary>
internal static class EnumNames
{
    /// <summary>Other spellings of the start of a name, and of its end, without hyphens.</summary>
    private static readonly (string Alias, string Name)[] Starts =
    [
        ("chisquared", "chi2"),
        ("chisquare", "chi2"),
        ("chisq", "chi2"),
        ("kullbackleibler", "kl"),
        ("ep", "eppspulley"),
        ("marginal", "marginallikelihood"),
        ("likelihood", "marginallikelihood"),
        ("plateau", "reduceonplateau"),
        ("poly", "polynomial"),
        ("floor", "magnitudefloor"),
        ("magfloor", "magnitudefloor"),
        ("magerr", "magnitudefloor"),
    ];

    private static readonly (string Alias, string Name)[] Ends =
    [
        ("", "total"),
        ("lc", "perlightcurve"),
        ("perlc", "perlightcurve"),
        ("percurve", "perlightcurve"),
        ("band", "perband"),
        ("constant", ""),
    ];

    public static string Of(Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    public static string[] Each<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(member => Of(member))];

    public static string All<T>(string separator = ", ")
        where T : struct, Enum => string.Join(separator, Each<T>());

    /// <summary>Letter case, hyphens and underscores do not matter.</summary>
    public static T Parse<T>(string text)
        where T : struct, Enum
    {
        string word = string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        IEnumerable<string> spellings =
            from start in Starts.Prepend((Alias: "", Name: ""))
            where word.StartsWith(start.Alias, StringComparison.Ordinal)
            let started = start.Name + word[start.Alias.Length..]
            from end in Ends.Prepend((Alias: "", Name: ""))
            where started.EndsWith(end.Alias, StringComparison.Ordinal)
            select started[..^end.Alias.Length] + end.Name;
        return spellings.Intersect(Enum.GetNames<T>(), StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } name
            ? Enum.Parse<T>(name, ignoreCase: true)
            : throw new FormatException($"one of {All<T>()}");
    }
}
