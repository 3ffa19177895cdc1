using System.Text.RegularExpressions;
using UncleVal.Tables;

namespace UncleVal.Conventions;

/// <summary>
/// A prefix or suffix that all of a table's column names share, as added by a broker, a crossmatch or a struct. Or
/// the label of one band or star among several that stand side by side.
/// </summary>
internal sealed partial record Affix(string Prefix, string Suffix)
{
    /// <summary>Fewer columns than a time, a value and an error do not make a light curve.</summary>
    private const int MinColumns = 3;

    private static readonly char[] Separators = ['_', '.', ':'];

    public static Affix None { get; } = new("", "");

    /// <summary>A band, or one of AstroImageJ's stars, anywhere in a name: g_mag, e_gmag, rel_flux_err_T1.</summary>
    public string? Label { get; private init; }

    public bool IsStar => Label is ['T' or 'C', >= '0' and <= '9', ..];

    /// <summary>The labels in the columns' names, in their order.</summary>
    public static IEnumerable<Affix> LabelsOf(IEnumerable<TableColumn> columns) =>
        columns
            .Select(column => Labels().Match(column.Name))
            .Where(match => match.Success)
            .Select(match => None with { Label = match.Value })
            .Distinct();

    /// <summary>
    /// <see cref="None"/>, then the affixes that several columns share, in the columns' order. A band's name is never
    /// an affix: stripping it would read that one band and silently leave out the others.
    /// </summary>
    public static IEnumerable<Affix> SharedBy(IReadOnlyList<TableColumn> columns, int minColumns = MinColumns)
    {
        yield return None;
        foreach ((Affix affix, int count) in columns.SelectMany(column => Of(column.Name)).CountBy(affix => affix))
        {
            if (count >= minColumns && !BandNames.IsKnown((affix.Prefix + affix.Suffix).Trim('_')))
                yield return affix;
        }
    }

    /// <summary>The name without the affix, or null when it does not have it.</summary>
    public string? Strip(string name)
    {
        if (Label is not null)
            return Labels().Match(name) is var match && match.Value == Label ? WithoutLabel(name, match) : null;
        bool fits =
            name.Length > Prefix.Length + Suffix.Length
            && name.StartsWith(Prefix, StringComparison.Ordinal)
            && name.EndsWith(Suffix, StringComparison.Ordinal);
        return fits ? name[Prefix.Length..^Suffix.Length] : null;
    }

    /// <summary>A column that is named by its band alone holds magnitudes, and e_ marks their error.</summary>
    private static string WithoutLabel(string name, Match label) =>
        name.Remove(label.Index, label.Length).Trim('_', ' ') switch
        {
            "" => "mag",
            "e" => "err",
            string rest => rest,
        };

    [GeneratedRegex(
        $"(?<=^|[_ ]|(?i:mag|flux|err|jd))(?:{BandNames.Pattern}|[TC][0-9]+)"
            + "(?=$|[_ ]|(?i:mag|flux|err|mpro|sig|psf|mjd))"
    )]
    private static partial Regex Labels();

    /// <summary>An affix may have several words, as "_ztf_dr22" has.</summary>
    private static IEnumerable<Affix> Of(string name)
    {
        for (int i = 1; i < name.Length - 1; i++)
        {
            if (!Separators.Contains(name[i]))
                continue;
            yield return new Affix(name[..(i + 1)], "");
            yield return new Affix("", name[i..]);
        }
    }
}
