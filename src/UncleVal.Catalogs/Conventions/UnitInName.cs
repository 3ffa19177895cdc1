using System.Text.RegularExpressions;

namespace UncleVal.Conventions;

/// <summary>Splits a unit from a column's name, as in <c>flux_uJy</c>, <c>flux(mJy)</c> and <c>duJy</c>.</summary>
internal static partial class UnitInName
{
    /// <summary>The name as it would be without a unit, and the unit or null.</summary>
    public static (string Name, string? Unit) Split(string name)
    {
        if (name.EndsWith(')') || name.EndsWith(']'))
        {
            int open = name.AsSpan().IndexOfAny('(', '[');
            if (open > 0)
                return (name[..open].TrimEnd(), name[(open + 1)..^1]);
        }

        // A cheap test for "Jy" and "maggies" spares the regular expression for most of a table's thousands of names.
        bool mayHaveUnit =
            name.AsSpan().ContainsAny('y', 'Y') || name.Contains("magg", StringComparison.OrdinalIgnoreCase);
        if (!mayHaveUnit || FluxUnit().Match(name) is not { Success: true } unit)
            return (name, null);

        // In a name such as uJy_err, the unit takes the place of the word "flux".
        string rest = name.Remove(unit.Index, unit.Length);
        bool namesFlux = rest.Contains("flux", StringComparison.OrdinalIgnoreCase);

        // In a name, letter case cannot be trusted to tell megajanskys from millijanskys.
        string spelled = unit.Value.ToLowerInvariant().Replace("jy", "Jy", StringComparison.Ordinal);
        return (namesFlux ? rest.Trim('_', ' ') : rest.Insert(unit.Index, "flux"), spelled);
    }

    [GeneratedRegex(
        @"(?<=^|^d|[\W_]|flux|err|error)(?:(?:[numµμ]|nano|micro|milli)?(?:jy|jansky)|nmgy|nanomaggies)(?=$|[\W_]|err)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex FluxUnit();
}
